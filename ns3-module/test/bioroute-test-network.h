// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_TEST_NETWORK_H
#define BIOROUTE_TEST_NETWORK_H

#include "../model/bioroute-connections.h"

#include "ns3/bioroute-routing-protocol.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface-container.h"
#include "ns3/net-device-container.h"
#include "ns3/socket.h"
#include "ns3/yans-wifi-helper.h"

#include <string>
#include <vector>

namespace ns3::bioroute::test
{

/// What connects the nodes of a chain.
enum class Medium
{
    WIFI_B,   //!< 802.11b at 2 Mbit/s.
    WIFI_N,   //!< 802.11n, with QoS and aggregation.
    LOSSLESS, //!< SimpleNetDevice.
};

/**
 * Put nodes 80 m apart, and give them radios that reach 100 m.
 * \param nodes the nodes
 * \param medium one of the kinds of Wi-Fi
 * \return their devices
 */
NetDeviceContainer InstallWifiChain(const NodeContainer& nodes, Medium medium);

/**
 * \param phy the PHYs, with their channel
 * \param nodes the nodes, which have their places
 * \param medium one of the kinds of Wi-Fi
 * \return their ad hoc devices, with fixed random streams
 */
NetDeviceContainer InstallAdhoc(const YansWifiPhyHelper& phy,
                                const NodeContainer& nodes,
                                Medium medium);

/**
 * \param protocol a name in the registry, other than that of a variant
 * \return the class that runs it
 */
TypeId GetTypeOf(const std::string& protocol);

/**
 * \param number a number
 * \return it as the value of an attribute of any kind
 */
std::string Spell(double number);

/// \param seconds how long the simulation is to go on
void RunFor(double seconds);

/**
 * \param size a size
 * \return bytes that show any loss or reordering within them
 */
std::vector<uint8_t> MakePayload(uint32_t size);

/// Nodes that run one protocol, each listening for UDP.
class Network
{
  public:
    static constexpr uint16_t PORT = 9; //!< Where the nodes listen.

    /// A datagram that a node has received.
    struct Arrival
    {
        std::vector<uint8_t> payload; //!< Its bytes.
        uint32_t ttl;                 //!< The TTL it came with.
    };

    /// A control message that a node has sent.
    struct Control
    {
        uint32_t node;              //!< The sender.
        Time time;                  //!< When.
        std::string kind;           //!< Its kind.
        std::vector<uint8_t> bytes; //!< Its bytes.
    };

    /**
     * Create nodes with no devices.
     * \param protocol a name in the registry, or "ns-3 aodv"
     * \param count how many nodes
     * \param isInList whether the protocol goes in an Ipv4ListRouting, above static routing
     * \param stream the first random stream of the protocol
     */
    Network(const std::string& protocol, uint32_t count, bool isInList = false, int64_t stream = 0);

    /**
     * Connect each node to the next on 10.0.0.0/24, and let the protocol warm up.
     * \param medium what connects them
     */
    void MakeChain(Medium medium);

    /**
     * Send a datagram from a new socket, and run for a second.
     * \param from the index of the sender
     * \param to the destination
     * \param payload its bytes
     * \param ttl its TTL
     * \param port its port
     * \return whether the socket took it
     */
    bool Send(uint32_t from,
              Ipv4Address to,
              const std::vector<uint8_t>& payload = MakePayload(100),
              uint8_t ttl = 64,
              uint16_t port = PORT);

    /**
     * \param node the index of a node
     * \return its protocol
     */
    Ptr<RoutingProtocol> GetProtocol(uint32_t node) const;

    /**
     * \param node the index of a node
     * \return its address in the chain
     */
    static Ipv4Address GetAddress(uint32_t node);

    NodeContainer nodes;                        //!< The nodes.
    std::vector<std::vector<Arrival>> arrivals; //!< What each node has received.
    std::vector<Control> sent;                  //!< From the trace source ControlTx.
    std::vector<std::string> heard;             //!< The kinds, from the trace source ControlRx.
    std::vector<std::string> drops;             //!< The reasons, from the trace source Drop.

  private:
    /// \param node the index of a node, whose socket and traces are to be set up
    void Listen(uint32_t node);

    Connections m_connections; //!< The traces in use.
};

} // namespace ns3::bioroute::test

#endif // BIOROUTE_TEST_NETWORK_H
