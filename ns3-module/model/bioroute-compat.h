// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_COMPAT_H
#define BIOROUTE_COMPAT_H

/**
 * \file
 * \ingroup bioroute
 * The differences between ns-3 releases. No other file tests the version. Internal.
 */

#include "ns3/bioroute-config.h"

namespace ns3::bioroute::compat
{

/// How Ipv4RoutingProtocol::RouteInput takes its callbacks.
template <typename Callback>
#if BIOROUTE_NS3_MINOR >= 39
using CallbackArgument = const Callback&;
#else
using CallbackArgument = Callback;
#endif

} // namespace ns3::bioroute::compat

#endif // BIOROUTE_COMPAT_H
