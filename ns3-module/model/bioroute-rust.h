// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_RUST_H
#define BIOROUTE_RUST_H

/**
 * \file
 * \ingroup bioroute
 * The one way into the Rust library. Internal.
 */

#include "bioroute-bridge/src/ffi.rs.h"
#include "rust/cxx.h"

#include "ns3/fatal-error.h"

namespace ns3::bioroute
{

/**
 * Make a call into Rust. An error there, a panic included, stops the run as ns-3's own errors do.
 * \param call the call
 * \return its result
 */
template <typename Call>
auto
CallRust(const Call& call)
{
    try
    {
        return call();
    }
    catch (const rust::Error& error)
    {
        NS_FATAL_ERROR("bioroute: " << error.what());
    }
}

/**
 * \param container a vector
 * \return its elements, as Rust borrows them
 */
template <typename Container>
rust::Slice<const typename Container::value_type>
AsSlice(const Container& container)
{
    return {container.data(), container.size()};
}

} // namespace ns3::bioroute

#endif // BIOROUTE_RUST_H
