#!/usr/bin/env bash
# Usage: with-slurm.sh FOLDER COMMAND...
# Runs COMMAND beside a one-node Slurm whose files are in FOLDER. Private network and process namespaces keep
# the daemons from the machine's network, and end them with the command. Exits 77 where that cannot be had.
set -euo pipefail
export PATH=$PATH:/usr/sbin:/sbin

if [[ -z ${INSIDE_NAMESPACES:-} ]]; then
  isolate=(unshare --net --uts --pid --fork --kill-child --mount-proc)
  if ((EUID != 0)) || ! command -v slurmctld slurmd sbatch ip >/dev/null || ! "${isolate[@]}" true; then
    echo "skipped: Slurm needs root, namespaces, and the packages slurmctld, slurmd and slurm-client" >&2
    exit 77
  fi
  INSIDE_NAMESPACES=1 exec "${isolate[@]}" bash "$0" "$@"
fi

folder=$1
shift
mkdir -p "$folder/state" "$folder/spool"
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # Slurm's name lookups want an address besides 127.0.0.1

export SLURM_CONF=$folder/slurm.conf
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=4
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000
PartitionName=other Nodes=localhost Default=YES State=DOWN
PartitionName=sweeps Nodes=localhost State=UP
CONF
slurmctld -D >"$folder/slurmctld.log" 2>&1 &
slurmd -D >"$folder/slurmd.log" 2>&1 &

for _ in $(seq 120); do
  if [[ $(sinfo --noheader --partition sweeps --format %t 2>/dev/null) == idle ]]; then
    "$@"
    exit
  fi
  sleep 0.5
done
cat "$folder"/*.log >&2
exit 1
