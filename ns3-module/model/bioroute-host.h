// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_HOST_H
#define BIOROUTE_HOST_H

#include "bioroute-connections.h"
#include "bioroute-data-header.h"
#include "bioroute-driver.h"
#include "bioroute-interfaces.h"
#include "bioroute-loss-handler.h"
#include "bioroute-routing-protocol.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/log.h"

#include <map>
#include <memory>
#include <optional>

namespace ns3::bioroute
{

class ArpWatch;
class LinkMonitor;

/**
 * \ingroup bioroute
 * The working part of RoutingProtocol: it turns what IPv4 sees into events for the Rust router,
 * and the router's actions into packets. Internal.
 *
 * RouteOutput is also called without a packet, and before the IP header exists. So a node's own
 * unicast packets are routed to the loopback device and decided when they return, whole, to
 * RouteInput. They leave from there without being "forwarded": that costs no TTL, and FlowMonitor
 * counts no hop.
 */
class Host : private LossHandler
{
  public:
    /// The callbacks of RouteInput.
    struct Exits
    {
        Ipv4RoutingProtocol::UnicastForwardCallback forward; //!< Send a packet on.
        Ipv4RoutingProtocol::LocalDeliverCallback deliver;   //!< Pass it up.
        Ipv4RoutingProtocol::ErrorCallback error;            //!< Trace its loss.
    };

    /**
     * \param owner the object that has the attributes and trace sources
     * \param ipv4 the node's IPv4
     */
    Host(RoutingProtocol& owner, Ptr<Ipv4> ipv4);
    ~Host() override;
    Host(const Host&) = delete;
    Host& operator=(const Host&) = delete;

    /// \param seed the seed with which the protocol is to boot now
    void Start(uint64_t seed);

    /// Read the interfaces again, and tell the protocol.
    void UpdateInterfaces();

    /**
     * Change a parameter of a running protocol.
     * \param index its place among the protocol's parameters
     * \param value its new value
     */
    void SetParameter(std::size_t index, double value);

    /**
     * \param destination the IP destination of a packet from this node
     * \param device the device that its socket is bound to, or null
     * \return its first route, or null
     */
    Ptr<Ipv4Route> RouteOutput(Ipv4Address destination, Ptr<NetDevice> device);

    /**
     * \param destination a destination whose path a tool is drawing
     * \return the route through the best next hop, or null if there is none
     */
    Ptr<Ipv4Route> Inquire(Ipv4Address destination);

    /**
     * \param datagram a packet that has arrived
     * \param device the device it arrived on
     * \param exits the ways in which it can leave
     * \return whether it has been taken
     */
    bool RouteInput(Datagram datagram, Ptr<const NetDevice> device, const Exits& exits);

    /// \return the node
    Ptr<Node> GetNode() const;

    /// \return the routing table
    std::vector<Route> GetRoutes();

    /// \return how many control messages were malformed
    uint64_t GetMalformedCount();

  private:
    /// Where a data packet comes from.
    enum class Origin
    {
        APPLICATION, //!< From this node.
        NEIGHBOUR,   //!< From another.
        MAC,         //!< From this node's MAC or ARP, which has given it up.
    };

    /// A data packet whose fate the router has yet to decide.
    struct Held
    {
        Datagram datagram;    //!< The packet.
        uint64_t fingerprint; //!< See GetFingerprint.
        bool isToForward;     //!< Whether IPv4 has yet to forward it, or else just to send it.
        uint8_t salvages;     //!< How often the MAC has given it up.
    };

    /// What watches one interface. Its device decides which of the two there are.
    struct Watches
    {
        std::unique_ptr<LinkMonitor> link; //!< For Wi-Fi.
        std::unique_ptr<ArpWatch> arp;     //!< For a device that needs ARP.
    };

    /// \param interface an interface, which is watched from now on
    void Watch(const Interfaces::Interface& interface);

    // Inherited from LossHandler
    bool HeedsBreaks() override;
    bool CanSalvage(const Datagram& datagram) override;
    void Salvage(const Datagram& datagram) override;
    void Discard(const Datagram& datagram) override;

    /// \name Input
    /// @{
    void Submit(Datagram datagram, uint32_t interface, Origin origin);
    void SubmitLost();
    bool IsOwnData(const Datagram& datagram) const;
    void NoteNeighbour(Ipv4Address neighbour, const Address& hardware, uint32_t interface);
    bool IsControl(const Datagram& datagram) const;
    void ReceiveBroadcast(const Datagram& datagram,
                          const Interfaces::Interface& interface,
                          const Exits& exits);
    void ReceiveControl(Ptr<Socket> socket);
    bool Accepts(const Datagram& datagram,
                 uint32_t interface,
                 const std::vector<uint8_t>& routingHeader);
    bool ReceiveUnwrapped(Datagram datagram, uint32_t interface);
    void NoteDelivery(const Ipv4Header& header, Ptr<const Packet> payload, uint32_t interface);
    ffi::DataPacket Describe(const Datagram& datagram,
                             uint32_t interface,
                             const std::vector<uint8_t>& routingHeader);
    /// @}

    /// \name Output
    /// @{
    void Execute(const ffi::Action& action);
    void Forward(const Held& held, const ffi::Action& action);
    void Drop(const Held& held, const std::string& reason);
    void SendControl(const ffi::Action& action);
    void PrepareArp(const Interfaces::Interface& interface, Ipv4Address nextHop);
    Ptr<Packet> TagCopy(Ptr<const Packet> packet,
                        const Interfaces::Interface& interface,
                        Ipv4Address to,
                        const Held* data = nullptr) const;
    /// @}

    NS_LOG_TEMPLATE_DECLARE;         //!< The log component, which all files of this class share.
    RoutingProtocol& m_owner;        //!< Has the attributes and trace sources.
    const ffi::Protocol& m_info;     //!< What the registry says about the protocol.
    Ptr<Ipv4L3Protocol> m_ipv4;      //!< The node's IPv4.
    Ptr<Node> m_node;                //!< The node.
    Interfaces m_interfaces;         //!< The interfaces that routing can use.
    std::optional<Driver> m_driver;  //!< The router, from Start on.
    Ptr<Socket> m_socket;            //!< Receives control messages.
    std::map<uint64_t, Held> m_held; //!< The packets that the router has, by id.
    uint64_t m_packets{0};           //!< The last id given out.
    Exits m_exits;                   //!< Those of the first packet. IPv4 gives each the same.
    std::vector<Datagram> m_lost;    //!< What the MAC has given up, until it has returned.
    EventId m_salvage;               //!< The next call of SubmitLost.
    std::optional<std::vector<uint8_t>>
        m_deliveryHeader; //!< The protocol's bytes of a packet that is delivered unwrapped.
    std::vector<uint8_t> m_message; //!< The control message being received.
    Connections m_connections;      //!< The traces in use.
    /// The next hop that each destination's data took last, and when. Only Inquire reads it.
    std::map<Ipv4Address, std::pair<Ipv4Address, Time>> m_lastHops;
    std::map<uint32_t, Watches> m_watches; //!< By interface.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_HOST_H
