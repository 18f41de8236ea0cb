// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_QUEUE_DISC_H
#define BIOROUTE_QUEUE_DISC_H

#include "ns3/net-device.h"
#include "ns3/queue-disc.h"

#include <memory>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * The token-balance scheduler of EARA-QoS, for use under any routing protocol.
 *
 * Routing packets go first. Real-time and bulk packets, told apart by their DSCP, share the rest by
 * weight. The decisions are made in Rust, and docs/eara.md lists the attributes.
 */
class TokenBalanceQueueDisc : public QueueDisc
{
  public:
    /// The reason for dropping a packet whose class has a full queue.
    static constexpr const char* LIMIT_EXCEEDED_DROP = "Queue disc limit exceeded";
    /// The reason for dropping a real-time packet that has waited too long.
    static constexpr const char* STALE_DROP = "Real-time packet too old";

    /// \return the TypeId
    static TypeId GetTypeId();

    TokenBalanceQueueDisc();
    ~TokenBalanceQueueDisc() override;

    /**
     * \param device any device
     * \return whether it has one transmit queue, and holds packets back when that is full
     */
    static bool CanServe(Ptr<NetDevice> device);

    /**
     * Make a new scheduler the root queue disc of a device, in place of any other. A Wi-Fi MAC's
     * own queue is cut to one frame, or the packets would wait there and not here.
     * \param device a device that CanServe, on a node that has its Internet stack
     * \return the scheduler
     */
    static Ptr<QueueDisc> Install(Ptr<NetDevice> device);

  private:
    struct Logic;

    bool DoEnqueue(Ptr<QueueDiscItem> item) override;
    Ptr<QueueDiscItem> DoDequeue() override;
    bool CheckConfig() override;
    void InitializeParams() override;

    std::unique_ptr<Logic> m_logic; //!< The scheduler in Rust, and its parameters.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_QUEUE_DISC_H
