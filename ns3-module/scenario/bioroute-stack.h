// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_STACK_H
#define BIOROUTE_STACK_H

/**
 * \file
 * \ingroup bioroute
 * IPv4, ARP and the routing protocol under test.
 */

#include "bioroute-bridge/src/scenario.rs.h"

#include "ns3/ipv4-address.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"

#include <string>

namespace ns3::bioroute
{

/// The IP interface of every node's radio.
constexpr uint32_t RADIO_INTERFACE = 1;

/// The port of the first flow. Each flow has its own.
constexpr uint16_t FIRST_PORT = 10000;

/// The address that all providers hold.
constexpr const char* DATA_ID = "10.255.0.1";

/**
 * \param node the id of a node
 * \return its address
 */
Ipv4Address GetAddressOf(uint32_t node);

/**
 * \param address the address of a node
 * \return its id
 */
uint32_t GetNodeAt(Ipv4Address address);

/**
 * \param protocol a name in the Rust registry, or that of a protocol of ns-3
 * \return the type that has its attributes
 * \throws std::invalid_argument if there is no such protocol
 */
TypeId GetRoutingType(const std::string& protocol);

/**
 * \param scenario the scenario
 * \param nodes its nodes
 * \param devices their radios
 * \param stream the first random stream to use
 */
void InstallStack(const ffi::Scenario& scenario,
                  const NodeContainer& nodes,
                  const NetDeviceContainer& devices,
                  int64_t stream);

} // namespace ns3::bioroute

#endif // BIOROUTE_STACK_H
