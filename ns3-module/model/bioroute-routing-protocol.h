// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_ROUTING_PROTOCOL_H
#define BIOROUTE_ROUTING_PROTOCOL_H

#include "ns3/bioroute-compat.h"
#include "ns3/ipv4-routing-protocol.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/**
 * \defgroup bioroute Bio-inspired MANET routing
 */

namespace ns3::bioroute
{

class Host;

/**
 * \ingroup bioroute
 * One destination of a routing table.
 */
struct Route
{
    Ipv4Address destination;        //!< The destination.
    std::optional<double> activity; //!< The confidence in the route, if the protocol has one.
    /// The neighbours that may be chosen, each with its state value or pheromone, the best first.
    std::vector<std::pair<Ipv4Address, double>> candidates;
};

/**
 * \ingroup bioroute
 * The shim between ns-3's IPv4 and a routing protocol written in Rust.
 *
 * It knows no protocol and makes no routing decision. A subclass only names its protocol, whose
 * parameters become the attributes of that subclass.
 */
class RoutingProtocol : public Ipv4RoutingProtocol
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    ~RoutingProtocol() override;

    /**
     * Fix the random numbers of this node. Call it before the simulation starts.
     * \param stream the first stream index to use
     * \return the number of streams used
     */
    int64_t AssignStreams(int64_t stream);

    /// \return the routing table
    std::vector<Route> GetRoutes() const;

    /// \return how many datagrams on the protocol's port were not one of its messages
    uint64_t GetMalformedCount() const;

    /**
     * The signature of the trace sources ControlTx and ControlRx.
     * \param message the UDP payload
     * \param kind the kind of message, such as RREQ; "malformed" if it could not be read
     * \param peer the neighbour, or 255.255.255.255 when sending to all
     */
    using ControlTracedCallback = void (*)(Ptr<const Packet> message,
                                           const std::string& kind,
                                           Ipv4Address peer);

    /**
     * The signature of the trace source Drop.
     * \param packet the IP payload
     * \param header the IP header
     * \param reason why it was dropped, such as no_route
     */
    using DropTracedCallback = void (*)(Ptr<const Packet> packet,
                                        const Ipv4Header& header,
                                        const std::string& reason);

    /**
     * The signature of the trace source NextHop.
     * \param destination the destination
     * \param nextHop the neighbour that its data now goes to
     */
    using NextHopTracedCallback = void (*)(Ipv4Address destination, Ipv4Address nextHop);

    /**
     * The signature of the trace source Activity.
     * \param destination the destination
     * \param activity the activity of the route to it
     */
    using ActivityTracedCallback = void (*)(Ipv4Address destination, double activity);

    /**
     * The signature of the trace source Pheromone.
     * \param destination the destination
     * \param neighbour the other end of a link
     * \param pheromone the pheromone for the destination on that link
     */
    using PheromoneTracedCallback = void (*)(Ipv4Address destination,
                                             Ipv4Address neighbour,
                                             double pheromone);

    // Inherited from Ipv4RoutingProtocol
    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    compat::CallbackArgument<UnicastForwardCallback> ucb,
                    compat::CallbackArgument<MulticastForwardCallback> mcb,
                    compat::CallbackArgument<LocalDeliverCallback> lcb,
                    compat::CallbackArgument<ErrorCallback> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    /// \param protocol the protocol's name in the Rust registry
    explicit RoutingProtocol(std::string protocol);

    /**
     * Register a subclass, with an attribute for each parameter of its protocol.
     * \tparam T the subclass
     * \param typeName the name of its TypeId
     * \param protocol the protocol's name in the Rust registry
     * \return its TypeId
     */
    template <typename T>
    static TypeId MakeTypeId(const std::string& typeName, const std::string& protocol)
    {
        return Register(TypeId(typeName).AddConstructor<T>(), protocol);
    }

    /// \return the node's IPv4, from SetIpv4 to disposal, and else null
    Ptr<Ipv4> GetIpv4() const;

    void DoDispose() override;

  private:
    friend class GenericProtocol;
    friend class Host;

    /**
     * Give a subclass its parent, group and attributes.
     * \param tid the subclass
     * \param protocol the protocol's name in the Rust registry
     * \return tid
     */
    static TypeId Register(TypeId tid, const std::string& protocol);

    /// Take the protocol from the TypeId of this object, if its constructor named none.
    void LearnProtocol();

    /// Boot the protocol. It runs as an event, once the script has set everything up.
    void Start();

    /// Tell a running protocol that the interfaces have changed.
    void UpdateInterfaces();

    std::string m_protocol;            //!< The protocol's name in the Rust registry.
    std::vector<double> m_parameters;  //!< A value for each of its parameters.
    bool m_sendTimeExceeded{false};    //!< Whether a spent TTL is reported by ICMP.
    Ptr<UniformRandomVariable> m_seed; //!< Seeds the protocol's random numbers.
    std::unique_ptr<Host> m_host;      //!< The working parts, from SetIpv4 to disposal.

    /// The trace source ControlTx.
    TracedCallback<Ptr<const Packet>, const std::string&, Ipv4Address> m_controlTxTrace;
    /// The trace source ControlRx.
    TracedCallback<Ptr<const Packet>, const std::string&, Ipv4Address> m_controlRxTrace;
    /// The trace source Drop.
    TracedCallback<Ptr<const Packet>, const Ipv4Header&, const std::string&> m_dropTrace;
    /// The trace source Salvage.
    TracedCallback<Ptr<const Packet>> m_salvageTrace;
    /// The trace source NextHop.
    TracedCallback<Ipv4Address, Ipv4Address> m_nextHopTrace;
    /// The trace source Activity.
    TracedCallback<Ipv4Address, double> m_activityTrace;
    /// The trace source Pheromone.
    TracedCallback<Ipv4Address, Ipv4Address, double> m_pheromoneTrace;
};

} // namespace ns3::bioroute

#endif // BIOROUTE_ROUTING_PROTOCOL_H
