// All that a plugin must include. The numerics that it may use are in srank/toolkit.
#pragma once

#include <array>
#include <srank/monomials.hpp>
#include <srank/setup.hpp>
#include <tuple>
#include <type_traits>

/// Rises whenever plugins and programs must be rebuilt. Their sources keep compiling. It is also the number in the
/// libraries' sonames.
#define SRANK_ABI_VERSION 3

/// The machinery of SRANK_PLUGIN. Not for direct use.
namespace srank::detail {

/// Versions of Eigen differ in how they allocate, so a plugin must have the kernel's. Eigen 5.0 counts as 3.5.0.
inline constexpr std::array<std::uint32_t, 3> eigen_version{EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION,
                                                            EIGEN_MINOR_VERSION};

/// Read from the library's file before it is loaded. `abi` stays first in every version.
struct PluginLabel {
  std::uint32_t abi;
  std::uint32_t kind;
  char name[64];
  char summary[192];
  std::array<std::uint32_t, 3> eigen = eigen_version;
};

template <class Plugin>
inline constexpr std::uint32_t kind_of = std::is_base_of_v<Norm, Plugin>         ? 0
                                         : std::is_base_of_v<Sampler, Plugin>    ? 1
                                         : std::is_base_of_v<Decomposer, Plugin> ? 2
                                                                                 : 3;

template <class Plugin>
using Interface = std::tuple_element_t<kind_of<Plugin>, std::tuple<Norm, Sampler, Decomposer, Generator>>;

template <class Plugin>
Interface<Plugin>* create([[maybe_unused]] Setup& setup) {
  if constexpr (std::is_constructible_v<Plugin, Setup&>) {
    return new Plugin(setup);
  } else {
    return new Plugin();
  }
}

}  // namespace srank::detail

/// Makes a Norm, Sampler, Decomposer or Generator the plugin of this library. Use it once, outside any namespace.
/// The class is built from a `Setup&`, or from nothing. The name is in lower case with `-`.
#define SRANK_PLUGIN(Class, name, summary)                                                                       \
  extern "C" SRANK_API void* srank_plugin_create(srank::Setup& setup) {                                          \
    return srank::detail::create<Class>(setup);                                                                  \
  }                                                                                                              \
  extern "C" SRANK_API __attribute__((used, section("srank_label")))                                             \
  const srank::detail::PluginLabel srank_plugin_label = {SRANK_ABI_VERSION, srank::detail::kind_of<Class>, name, \
                                                         summary}
