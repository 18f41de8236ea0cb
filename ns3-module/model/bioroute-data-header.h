// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_DATA_HEADER_H
#define BIOROUTE_DATA_HEADER_H

/**
 * \file
 * \ingroup bioroute
 * Carries the bytes that a protocol adds to a data packet. Internal.
 *
 * They go between the IP header and its payload, under an IP protocol number of their own. Every
 * relay must see them, so each fragment has a copy and travels as a whole IP packet; its fragment
 * fields move into this header. docs/wire-formats.md shows the layout.
 */

#include "ns3/ipv4-header.h"
#include "ns3/packet.h"

#include <optional>
#include <vector>

namespace ns3::bioroute
{

/// The IP protocol number of a wrapped packet, which RFC 3692 sets aside for experiments.
constexpr uint8_t WRAPPED_PROTOCOL = 253;

/// An IP packet.
struct Datagram
{
    Ptr<const Packet> payload; //!< All that follows the IP header.
    Ipv4Header header;         //!< The IP header.
};

/**
 * \param datagram a packet that is not wrapped
 * \return a digest of what stays the same from hop to hop. A first fragment has that of the whole.
 */
uint64_t GetFingerprint(const Datagram& datagram);

/**
 * Add a protocol's bytes to a packet.
 * \param datagram the packet
 * \param bytes the bytes
 * \param mtu the MTU of the link it is to cross
 * \return the packets to send: several if one would exceed the MTU, none if no payload would fit
 */
std::vector<Datagram> Wrap(const Datagram& datagram,
                           const std::vector<uint8_t>& bytes,
                           uint32_t mtu);

/**
 * Undo Wrap.
 * \param [in,out] datagram any packet
 * \return the protocol's bytes; nothing, with the packet unchanged, if it is not wrapped
 */
std::optional<std::vector<uint8_t>> Unwrap(Datagram& datagram);

} // namespace ns3::bioroute

#endif // BIOROUTE_DATA_HEADER_H
