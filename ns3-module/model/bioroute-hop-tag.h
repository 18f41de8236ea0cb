// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_HOP_TAG_H
#define BIOROUTE_HOP_TAG_H

#include "ns3/address.h"
#include "ns3/ipv4-address.h"
#include "ns3/nstime.h"
#include "ns3/packet.h"
#include "ns3/tag.h"

#include <optional>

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

    /**
     * \param packet a packet that has arrived
     * \return its packet tag, or else its last byte tag, since the MAC's reassembly keeps only
     * those
     */
    static std::optional<HopTag> Find(Ptr<const Packet> packet);

    Ipv4Address from; //!< The address of the interface that sends.
    Address hardware; //!< The link-layer address of that interface.
    Ipv4Address to;   //!< The next hop, or 255.255.255.255.
    uint32_t node{0}; //!< The sender's node id, from which the Doppler shift is derived.
    uint64_t fingerprint{
        0}; //!< That of a unicast data packet, which a listener could work out; else 0.
    uint8_t salvages{
        0};    //!< How often the sender has salvaged this packet. Only the sender reads it.
    Time time; //!< When the sender chose the next hop. Only the sender reads it.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_HOP_TAG_H
