// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_ATTRIBUTES_H
#define BIOROUTE_ATTRIBUTES_H

/**
 * \file
 * \ingroup bioroute
 * Turns the parameters that a protocol declares in Rust into ns-3 attributes. Internal.
 */

#include "bioroute-rust.h"

#include "ns3/type-id.h"

#include <optional>
#include <string>

namespace ns3::bioroute
{

/**
 * \param protocol a name in the Rust registry
 * \return what the registry says about that protocol
 */
const ffi::Protocol& GetProtocolInfo(const std::string& protocol);

/**
 * Give a subclass of RoutingProtocol an attribute for each parameter of its protocol.
 * \param tid the subclass
 * \param protocol a name in the Rust registry
 * \return tid
 */
TypeId AddParameters(TypeId tid, const std::string& protocol);

/**
 * \param protocol any name
 * \return the subclass of RoutingProtocol that runs the protocol of that name, if there is one
 */
std::optional<TypeId> FindProtocolType(const std::string& protocol);

} // namespace ns3::bioroute

#endif // BIOROUTE_ATTRIBUTES_H
