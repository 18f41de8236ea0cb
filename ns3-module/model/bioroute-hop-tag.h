// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_HOP_TAG_H
#define BIOROUTE_HOP_TAG_H

#include "ns3/ipv4-address.h"
#include "ns3/tag.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * The two ends of the hop that a packet is on. Internal.
 *
 * A real node reads these from the MAC header, but ns-3 does not pass them up to routing.
 */
class HopTag : public Tag
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    TypeId GetInstanceTypeId() const override;
    uint32_t GetSerializedSize() const override;
    void Serialize(TagBuffer buffer) const override;
    void Deserialize(TagBuffer buffer) override;
    void Print(std::ostream& os) const override;

    Ipv4Address from;    //!< The address of the interface that sends.
    Ipv4Address to;      //!< The next hop, or 255.255.255.255.
    uint32_t node{0};    //!< The sender's node id, from which the Doppler shift is derived.
    uint8_t salvages{0}; //!< How often the sender's MAC has given this packet up.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_HOP_TAG_H
