// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_HELPER_H
#define BIOROUTE_HELPER_H

#include "ns3/bioroute-protocols.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/net-device-container.h"
#include "ns3/node-container.h"
#include "ns3/object-factory.h"
#include "ns3/queue-disc-container.h"

namespace ns3
{

namespace bioroute
{

/**
 * \ingroup bioroute
 * Installs any protocol, and is used as AodvHelper is. The other helpers only name one for it.
 */
class RoutingHelper : public Ipv4RoutingHelper
{
  public:
    /// \param protocol the TypeId of a subclass of RoutingProtocol
    explicit RoutingHelper(TypeId protocol);

    /**
     * \param protocol the name of a Rust protocol, such as maras, aodv-l or one from your own
     *        crate; an unknown name stops the program
     */
    explicit RoutingHelper(const std::string& protocol);

    /// \return a copy, which the caller owns
    RoutingHelper* Copy() const override;

    /**
     * Called by InternetStackHelper::Install.
     * \param node the node that is to run the protocol
     * \return the protocol, which is also aggregated to the node
     */
    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override;

    /**
     * Set an attribute of the protocols created from now on.
     * \param name the name of the attribute
     * \param value its value
     */
    void Set(const std::string& name, const AttributeValue& value);

    /**
     * Fix the random numbers of the nodes that run this protocol. Call it after
     * InternetStackHelper::Install and before the simulation starts.
     * \param nodes the nodes
     * \param stream the first stream index to use
     * \return the number of streams used
     */
    int64_t AssignStreams(const NodeContainer& nodes, int64_t stream) const;

  private:
    ObjectFactory m_factory; //!< Creates the protocols.
};

/**
 * \ingroup bioroute
 * The helper of one protocol.
 * \tparam Protocol a subclass of RoutingProtocol
 */
template <typename Protocol>
class HelperFor : public RoutingHelper
{
  public:
    HelperFor()
        : RoutingHelper(Protocol::GetTypeId())
    {
    }

    HelperFor* Copy() const override
    {
        return new HelperFor(*this);
    }
};

} // namespace bioroute

/**
 * \ingroup bioroute
 * Installs bioroute::Maras.
 */
using MarasHelper = bioroute::HelperFor<bioroute::Maras>;

/**
 * \ingroup bioroute
 * Installs bioroute::Maras2007.
 */
using Maras2007Helper = bioroute::HelperFor<bioroute::Maras2007>;

/**
 * \ingroup bioroute
 * Installs bioroute::MarasPlus.
 */
using MarasPlusHelper = bioroute::HelperFor<bioroute::MarasPlus>;

/**
 * \ingroup bioroute
 * Installs bioroute::Mudor.
 */
class MudorHelper : public bioroute::HelperFor<bioroute::Mudor>
{
  public:
    MudorHelper* Copy() const override;

    /**
     * Let nodes hold a data id. A packet sent to that address goes to one of them.
     * \param nodes nodes that have their Internet stack
     * \param id an address that belongs to no subnet of the network
     */
    static void Provide(const NodeContainer& nodes, Ipv4Address id);
};

/**
 * \ingroup bioroute
 * Installs bioroute::Eara, which brings its scheduler along.
 */
class EaraHelper : public bioroute::HelperFor<bioroute::Eara>
{
  public:
    EaraHelper* Copy() const override;

    /**
     * Put the scheduler under any routing protocol, with TokenBalanceQueueDisc::Install.
     * \param devices devices of nodes that have their Internet stack
     * \return their queue discs
     */
    static QueueDiscContainer InstallScheduler(const NetDeviceContainer& devices);
};

/**
 * \ingroup bioroute
 * Installs bioroute::Sahr.
 */
using SahrHelper = bioroute::HelperFor<bioroute::Sahr>;

/**
 * \ingroup bioroute
 * Installs bioroute::AntHocNet.
 */
using AntHocNetHelper = bioroute::HelperFor<bioroute::AntHocNet>;

/**
 * \ingroup bioroute
 * Installs bioroute::Aodv.
 */
using RustAodvHelper = bioroute::HelperFor<bioroute::Aodv>;

} // namespace ns3

#endif // BIOROUTE_HELPER_H
