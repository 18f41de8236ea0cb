// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-delivery-veto.h"

#include "ns3/ip-l4-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv6-interface.h"

namespace ns3::bioroute
{

namespace
{

/// Stands in for a transport protocol on one interface, until it has swallowed one packet.
class Veto : public IpL4Protocol
{
  public:
    Veto(Ptr<Ipv4> ipv4, uint8_t protocol, uint32_t interface)
        : m_ipv4(ipv4),
          m_protocol(protocol),
          m_interface(interface)
    {
    }

    int GetProtocolNumber() const override
    {
        return m_protocol;
    }

    RxStatus Receive(Ptr<Packet>, const Ipv4Header&, Ptr<Ipv4Interface>) override
    {
        m_ipv4->Remove(this, m_interface);
        return RX_OK;
    }

    // It is never given an IPv6 packet, and sends nothing.
    RxStatus Receive(Ptr<Packet>, const Ipv6Header&, Ptr<Ipv6Interface>) override
    {
        return RX_ENDPOINT_UNREACH;
    }

    void SetDownTarget(DownTargetCallback) override
    {
    }

    void SetDownTarget6(DownTargetCallback6) override
    {
    }

    DownTargetCallback GetDownTarget() const override
    {
        return {};
    }

    DownTargetCallback6 GetDownTarget6() const override
    {
        return {};
    }

  private:
    Ptr<Ipv4> m_ipv4;
    uint8_t m_protocol;
    uint32_t m_interface;
};

} // namespace

void
VetoDelivery(Ptr<Ipv4> ipv4, uint8_t protocol, uint32_t interface)
{
    // A transport protocol that a script has bound to this interface is not displaced.
    if (ipv4->GetProtocol(protocol, static_cast<int32_t>(interface)) == ipv4->GetProtocol(protocol))
    {
        ipv4->Insert(CreateObject<Veto>(ipv4, protocol, interface), interface);
    }
}

} // namespace ns3::bioroute
