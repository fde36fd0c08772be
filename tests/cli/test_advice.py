"""Follows the advice of every message about an input that names an option, by the message's own words."""
import re
import shlex
import unittest

import numpy as np

from support import DATA, KOFIDIS, ROOT, Case, adjacency, gaussian, lines_of, moment, packed, records_in, symmetrized

SAMPLES = np.round(np.random.default_rng(0).standard_normal((8, 3)), 4)
SECOND = moment(SAMPLES, 2)
CUBE = gaussian(2, 3)
QUARTIC = gaussian(3, 4)
SKEWED = np.array([[1, 2.5], [0.5, 3]])
EDGES = [(1, 2, 3), (1, 2, 4), (2, 3, 4)]
PAIRS = [(1, 2), (2, 3), (3, 4), (4, 6), (1, 6)]
MONTHS = 200101 + np.arange(8)
TABLE = "--moment 2"


def csv(*rows):
    return lines_of(rows, ",")


def beside(*columns, names):
    """SAMPLES to the right of other columns."""
    return csv(names.split(",") + ["a", "b", "c"], *([*cells, *row] for *cells, row in zip(*columns, SAMPLES)))


def with_left(column):
    return moment(np.c_[column, SAMPLES], 2)


GAPPED = csv(*SAMPLES, [1, "NA", 2])
FILLED = moment(np.r_[SAMPLES, [[1, SAMPLES[:, 1].mean(), 2]]], 2)
TOTALLED = np.r_[SAMPLES, [SAMPLES.sum(0).round(4)]]
NUMBERED = csv(["", 0, 1, 2], *([k, *row] for k, row in enumerate(SAMPLES)))
SHARES = csv(*np.random.default_rng(0).dirichlet([2, 2, 2], 30).round(3))
CAPACITIES = "from,to,capacity\n1,2,7\n2,3,9"
TOOLBOX = "matrix\n2{0}\n8 3{0}\n"

# The file, the options at first, the advice to follow at each step, and the tensor that was meant.
# Advice is given by its first words. After a semicolon come the values for its capital letters.
CASES = [
    # Lines of numbers
    (lines_of(SECOND), "", ["--format matrix"], SECOND),
    (lines_of(SKEWED), "", ["--format matrix"], symmetrized(SKEWED)),
    (lines_of(SAMPLES[:, :1]), "", ["--format matrix"], SAMPLES[:, 0]),
    (csv([0, 1, 2], *SECOND), "", ["--format matrix"], SECOND),
    (csv([0, 1, 2], *SECOND), "--format matrix", ["--header"], SECOND),
    (csv(*CUBE.reshape(2, 4)), "", ["--format comoment"], CUBE),
    (csv(*QUARTIC.reshape(9, 9)), "", ["--format comoment"], QUARTIC),
    (csv(*QUARTIC.reshape(9, 9)), "--format comoment", ["--order 4"], QUARTIC),
    (csv(*QUARTIC.reshape(9, 9)), "--format comoment", ["--order 2"], QUARTIC.reshape(9, 9)),
    (lines_of(packed(QUARTIC)[:, None]), "", ["--format packed --order 4"], QUARTIC),
    (lines_of(packed(QUARTIC)[:, None]), "--format packed", ["--order;4"], QUARTIC),
    (lines_of(SAMPLES), "", ["--moment;2"], SECOND),
    (csv(*SAMPLES), "", ["--cumulant;1"], SAMPLES.mean(0)),
    (lines_of(SAMPLES), "--format frostt", ["--moment;2"], SECOND),
    ("1 2 0.5\n3 1 1.5", "", ["--moment;1"], [2, 1.5, 1]),
    ("1 2 0.5\n2 2 1.5", "", ["--fill-permutations"], [[0, 0.5], [0.5, 1.5]]),
    ("1 2 0.5\n2 1 1.5", "", ["--symmetrize"], [[0, 1], [1, 0]]),
    ("1 2 0.5\n3 1 1.5\n3 3 1\n2 2 2", "", ["--fill-permutations"], [[0, 0.5, 1.5], [0.5, 2, 0], [1.5, 0, 1]]),
    ("2 1\n1 7", "", ["--format frostt"], [7, 1]),
    (lines_of(EDGES), "", ["--format frostt"], adjacency(3, [(1, 2), (2, 3)], [7, 4])),
    # Edges
    (lines_of(EDGES), "", ["--format edges"], adjacency(4, EDGES)),
    (csv(*EDGES, (1, 5)), "", ["--format edges --order 3"], adjacency(5, EDGES)),
    (csv(*EDGES, (1, 5)), "--format edges", ["--order 2"], adjacency(5, [(1, 5)])),
    ("1 2 3 7\n1 2 4 5", "", ["--format weighted-edges"], adjacency(4, EDGES[:2], [7, 5])),
    ("1 2 3 2\n1 2 4 5", "--format edges", ["--format weighted-edges"], adjacency(4, EDGES[:2], [2, 5])),
    ("1;2;1,500", "--format edges", ["--decimal"], adjacency(2, [(1, 2)], [1.5])),
    ("1;2;0.5\n2;3;1,500", "--format edges", ["--thousands"], adjacency(3, PAIRS[:2], [0.5, 1500])),
    ("1 2 3\n2 3 200000000", "--format edges", ["--format weighted-edges"], adjacency(3, PAIRS[:2], [3, 2e8])),
    (CAPACITIES, "--format edges", ["--format weighted-edges"], adjacency(3, PAIRS[:2], [7, 9])),
    (CAPACITIES, "--format edges", ["--drop-columns"], adjacency(3, PAIRS[:2])),
    ("1,2,0.5\n1,3,NA\n2,3,2", "--format edges", ["--missing drop"], adjacency(3, PAIRS[:2], [0.5, 2])),
    ("DE,NA\nNA,ZA", "--format edges", ["--missing name"], adjacency(3, PAIRS[:2])),
    ("1,2\n2,3\nSource: survey", "--format edges", ["--footer"], adjacency(3, PAIRS[:2])),
    (lines_of([(5, 6), *PAIRS]), "--format edges", ["--header yes"], adjacency(6, PAIRS)),
    (lines_of([(5, 6), *PAIRS]), "", ["--format edges --header no"], adjacency(6, [(5, 6), *PAIRS])),
    ("one other\na b\nb c", "--format edges", ["--header yes"], adjacency(3, PAIRS[:2])),
    ("ann bo 2\nbo cy 3\ncy di 1", "", ["--format weighted-edges"], adjacency(4, PAIRS[:3], [2, 3, 1])),
    ("a b\nc d", "--format edges", ["--header no"], adjacency(4, [(1, 2), (3, 4)])),
    # Arrays
    (SKEWED, "", ["--symmetrize"], symmetrized(SKEWED)),
    (SAMPLES, "", ["--moment;2"], SECOND),
    (CUBE.reshape(2, 4), "", ["--format comoment"], CUBE),
    (packed(CUBE)[None, :], "", ["--format packed;3"], CUBE),
    (np.r_[SAMPLES, [[1, np.nan, 2]]], TABLE, ["--missing drop"], SECOND),
    (np.r_[SAMPLES, [[1, np.nan, 2]]], TABLE, ["--missing mean"], FILLED),
    ((DATA / "octave/workspace.txt").read_text(), "", ["--array;diagonal"], np.diag([1, -2, 3])),
    (TOOLBOX.format(" ") + lines_of(SAMPLES.T.reshape(-1, 1)), TABLE, ["--format toolbox-columns"], SECOND),
    (TOOLBOX.format(" ") + lines_of(SAMPLES.reshape(-1, 1)), TABLE, ["--format toolbox-rows"], SECOND),
    (TOOLBOX.format("") + lines_of(SAMPLES.T.reshape(-1, 1)), TABLE, ["--format toolbox-columns"], SECOND),
    # Polynomials
    ("x^2 + 4xy", "", ["--variables x,y"], [[1, 2], [2, 0]]),
    ("x + 4xy", "", ["--variables x,xy"], [1, 4]),
    ("alphabeta + alpha^2 + beta^2", "", ["--variables alpha,beta"], [[1, 0.5], [0.5, 1]]),
    ("var(1) + 2var(2)", "", ["--variables"], [1, 2]),
    ("x + 2x(1,1)", "", ["--variables"], [1, 2]),
    ("2I + V", "", ["--variables"], [2, 1]),
    ("c + 1.5d+2*e", "", ["--variables c,e"], [1, 150]),
    ("c + 1.5d+2*e", "", ["--variables c,d,e"], [1, 1.5, 2]),
    ("2d1*x^2 + 1d2*y^2", "", ["--variables x,y"], np.diag([20, 100])),
    ("x2+3y2", "", ["--format singular"], np.diag([1, 3])),
    ("x2+4xy", "", ["--format singular"], [[1, 2], [2, 0]]),
    ("x^2 + 4x", "", ["--homogenize"], [[1, 2], [2, 0]]),
    ("ж + 2я".encode("cp1251"), "", ["--encoding;cp1251"], [1, 2]),
    ("а、い\n1\n3\n".encode("shift-jis"), "--moment 1", ["--encoding;shift-jis"], [2]),
    # How a table is written
    ("a;b\n1,234;5\n2,500;7", "--moment 1", ["--decimal"], [1.867, 6]),
    ("a;b\n1,234;5\n2,500;7", "--moment 1", ["--thousands"], [1867, 6]),
    ("a;b\n0.5;5\n2,500;7", "--moment 1", ["--thousands"], [1250.25, 6]),
    ("length\n1,5\n2,25\n7,5", "--moment 1", ["--decimal"], [3.75]),
    ("length\n1,5\n2,25\n7,6", "--moment 1", ["--delimiter", "--drop-columns"], [12]),
    (csv([400, 402, 404], *SAMPLES), TABLE, ["--header yes"], SECOND),
    (csv([400, 402, 404], *SAMPLES), TABLE, ["--header no"], moment(np.r_[[[400, 402, 404]], SAMPLES], 2)),
    (csv([3, 1], *SAMPLES[:, :2]), TABLE, ["--header yes"], SECOND[:2, :2]),
    (csv([0.5, "x", 1.5], *SAMPLES), TABLE, ["--header yes"], SECOND),
    # Its columns
    (beside("pqrstuvw", "klmnklmn", names="first name,town"), TABLE, ["--drop-columns"], SECOND),
    (beside([1, 2, "x", 4, 5, 6, 7, 8], names="k"), TABLE, ["--drop-columns"], SECOND),
    (beside("pqrstuvw", MONTHS, [1] * 8, names="fund,t,one"), TABLE, ["--drop-columns"] * 3, SECOND),
    (beside(MONTHS, names="t"), TABLE, ["--columns"], with_left(MONTHS)),
    (beside(range(8), MONTHS, names=",t"), TABLE, ["--columns"], with_left(MONTHS)),
    (beside(range(8), MONTHS, names=",t"), TABLE, ["--drop-columns"], SECOND),
    (beside([1, 2, 4, 8, 9, 11, 15, 30], names="k"), TABLE, ["--drop-columns"], SECOND),
    (beside(SAMPLES[::-1, 0], names=""), TABLE, ["--drop-columns"], SECOND),
    (beside(SAMPLES[::-1, 0], names=""), TABLE, ["--columns"], with_left(SAMPLES[::-1, 0])),
    (beside([""] * 8, names="notes"), TABLE, ["--drop-columns"], SECOND),
    (csv([2, 1, 0, 3], *np.c_[SAMPLES, [5] * 8]), TABLE + " --header yes", ["--drop-columns"], SECOND),
    (NUMBERED, TABLE + " --columns 2", ["--columns name:"], SECOND[2:, 2:]),
    (NUMBERED, TABLE + " --columns 2", ["--columns position:"], SECOND[:1, :1]),
    (csv(*np.c_[SAMPLES, 2 * SAMPLES[:, 0]]), TABLE + " --whiten", ["--drop-columns"], np.eye(3)),
    (SHARES, TABLE + " --whiten", ["--drop-columns"], np.eye(2)),
    (SHARES, TABLE + " --whiten", ["--columns all"], np.eye(3)),
    (csv([1e200], [-1e200]), "--cumulant 4", ["--standardize"], [[[[-2]]]]),
    (csv([1e100], [-1e100]), "--cumulant 4", ["--standardize"], [[[[-2]]]]),
    (csv(*1e-320 * np.array([[2, -1], [-1, 3], [-2, -2], [1, 1]])), TABLE + " --whiten", ["--standardize"], np.eye(2)),
    # Its rows
    (GAPPED, TABLE, ["--missing drop"], SECOND),
    (GAPPED, TABLE, ["--missing mean"], FILLED),
    (csv(*SAMPLES, [1, 2]), TABLE, ["--missing drop"], SECOND),
    ("1,NA\nNA,3\n2,NA\nNA,4", "--moment 1 --missing drop", ["--missing mean"], [1.5, 3.5]),
    (csv(*TOTALLED), TABLE, ["--footer 1"], SECOND),
    (csv(*TOTALLED), TABLE, ["--footer 0"], moment(TOTALLED, 2)),
    (csv(*SAMPLES, ["Source: survey", 2020], ["All rights reserved"]), TABLE, ["--footer"], SECOND),
    (csv(*TOTALLED, ['"Note:\nin euros"']), TABLE, ["--footer"], SECOND),
    (csv(*TOTALLED, ["Source: survey"]), TABLE + " --footer 1", ["--footer"], SECOND),
    (csv("abc", *SAMPLES, [], ["Annual figures"], "abc", *SAMPLES[:3], ["Source"]), TABLE, ["--footer"], SECOND),
    (beside(MONTHS, names="t") + "Count,8,8,8\nMean,0,0,0", TABLE, ["--footer", "--drop-columns"], SECOND),
]


def advice_in_sources():
    """Each stretch of a reader's message, between the parts that are filled in, that names an option."""
    found = set()
    for file in (ROOT / "framework/src/io").rglob("*.cpp"):
        code = re.sub(r"^\s*//.*|'\"'", "", file.read_text(), flags=re.MULTILINE)
        for literals in re.findall(r'(?:"(?:[^"\\\n]|\\.)*"\s*)+', code):
            text = "".join(re.findall(r'"((?:[^"\\\n]|\\.)*)"', literals)).replace('\\"', '"')
            found.update(part for part in re.split(r"\{[^}]*\}", text) if "--" in part)
    return found


class Advice(Case):
    def setUp(self):
        super().setUp()
        self.heard = []
        usage = self.srank("maximize", "--help").stdout
        self.takes_value = {name: bool(value) for name, value in re.findall(r"^ +(--[\w-]+)( [A-Z]+)?", usage, re.M)}

    def advice(self, message, wanted):
        """The options that stand in a row in the message, from the wanted words on."""
        start, *values = wanted.split(";")
        self.assertIn(start, message)
        self.heard.append(message)
        words = re.findall(r"'[^']*'|\S+", message[message.index(start):].splitlines()[0])
        options = {}
        while words and words[0].rstrip(",;") in self.takes_value:
            name = words.pop(0).rstrip(",;")
            options[name] = []
            if self.takes_value[name]:
                value = shlex.split(words.pop(0))[0].rstrip(";")
                value = value.rstrip(",") or value
                options[name] = [values.pop(0) if value in ("D", "NAME") else value]
        return options

    def follow(self, command, words, steps):
        """The command line once each piece of advice has been added, or has replaced what it contradicts."""
        options = {name: value.split() for name, value in re.findall(r"(--[\w-]+)((?: [^-]\S*)?)", words)}
        for step in steps:
            line = [word for name, value in options.items() for word in (name, *value)]
            advice = self.advice(self.srank(*command, *line, status=None).stderr, step)
            if "--moment" in advice:
                options.pop("--format", None)
            options.update(advice)
        return [word for name, value in options.items() for word in (name, *value)]

    def follow_for_a_tensor(self):
        for content, words, steps, expected in CASES:
            file = self.write("f.npy" if isinstance(content, np.ndarray) else "f.txt", content)
            with self.subTest(content=content[:60], words=words, steps=steps):
                self.assert_close(self.read(file, *self.follow(["norm", file], words, steps)), expected, 1e-12)

    def follow_for_other_commands(self):
        command = ["maximize", "--poly", "x^4 + 3y^2"]
        self.assert_inside(self.json(*command, *self.follow(command, "", ["--on-sphere"])), 3)
        command = ["norm", self.write("f.npy", SAMPLES)]
        self.assertEqual(self.follow(command, "--center", ["--moment;2"]), ["--center", "--moment", "2"])
        command = ["norm", self.write("f.npy", np.random.default_rng(1).standard_normal((1100, 1000)))]
        words = self.follow(command, "--cumulant 4", ["--whiten"])
        self.assertEqual(self.json(*command, *words, "--time-limit", 0)["n"], 1000)
        for text, steps, known in [
            ("3,4\n4,NA", ["--missing ignore"], [3, 4, 4]),
            (",4\n4,3\n", ["--header no"], [3, 4, 4]),
            (",0,1\n0,3,4\n1,4,\n", ["--header yes"], [3, 4, 4]),
        ]:
            command = ["norm", self.write("f.csv", text)]
            words = self.follow(command, "--format matrix" + " --missing ignore" * text.startswith(","), steps)
            self.assert_inside(self.json(*command, *words), np.linalg.norm(known), 1e-12)

    def test_every_message_of_the_readers(self):
        self.follow_for_a_tensor()
        self.follow_for_other_commands()
        heard = "\n".join(self.heard)
        self.assertEqual({advice for advice in advice_in_sources() if advice not in heard}, set())

    def test_an_option_may_also_be_added_to_what_is_there(self):
        file = self.write("f.csv", beside("pqrstuvw", MONTHS, names="fund,t"))
        words = [file, "--moment", 2, "--drop-columns", "fund"]
        advice = self.advice(self.srank("norm", *words, status=2).stderr, "--drop-columns")
        self.assert_close(self.read(*words, "--drop-columns", *advice["--drop-columns"]), SECOND)

    def test_the_second_file_of_verify(self):
        self.write("f.txt", lines_of(np.load(KOFIDIS).reshape(3, 27)))
        command = ["verify", KOFIDIS, "--epsilon", 1e-12]
        message = self.srank(*command, "f.txt", status=2).stderr
        self.assertIn("srank convert", message)
        self.srank("convert", "f.txt", "--format", *self.advice(message, "--format comoment")["--format"], "f.json")
        self.srank(*command, "f.json")

    def test_an_experiment_file(self):
        self.write("f.txt", lines_of(EDGES))
        message = self.srank("run", self.write("e.yaml", "task: norm\ntensor: {file: f.txt}"), status=2).stderr
        self.assertIn("is the key", message)
        (value,) = self.advice(message, "--format edges")["--format"]
        self.srank("run", "e.yaml", f"tensor.format={value}", "--out", "out", "--no-report")
        self.assert_inside(records_in(self.dir / "out")[0], 18**0.5)


if __name__ == "__main__":
    unittest.main()
