// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_BREAK_DETECTOR_H
#define BIOROUTE_BREAK_DETECTOR_H

#include "bioroute-connections.h"
#include "bioroute-loss-handler.h"
#include "bioroute-wifi-parts.h"

#include "ns3/event-id.h"

#include <functional>
#include <map>
#include <optional>
#include <set>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Finds the broken links of one Wi-Fi device, and clears its queues of what waits for them.
 * Internal.
 *
 * The frames that the MAC drops are poor evidence. Behind a full queue and under Block Ack they
 * expire before the retry limit, and a congested link drops some too. So the attempts that each
 * neighbour leaves unanswered are counted, whichever frames they were for.
 */
class BreakDetector
{
  public:
    /// Takes a neighbour that is lost. It is called from inside the MAC, so it must not send.
    using Sink = std::function<void(Ipv4Address)>;

    /**
     * \param parts the device, which must outlive this
     * \param sink is told of each break
     * \param losses takes the packets that do not get through, unless it is null
     */
    BreakDetector(const WifiParts& parts, Sink sink, LossHandler* losses);
    ~BreakDetector();
    BreakDetector(const BreakDetector&) = delete;
    BreakDetector& operator=(const BreakDetector&) = delete;

  private:
    /// A receiver that has missed an attempt since its last acknowledgement.
    struct Suspect
    {
        uint32_t sinceHeard{0};  //!< The attempts missed since it was heard, or found lost.
        uint32_t sinceAnswer{0}; //!< The same, whether or not it was heard.
        uint32_t verdicts{0};    //!< How often it has been found lost.
        Time lostAt;             //!< When it last was.
        Time missedSince;        //!< When it missed the first attempt of sinceAnswer.
        Time missedAt;           //!< When it last missed an attempt.
        bool isReported{false};  //!< Whether the protocol has been told since it last chose it.
    };

    /// \name Trace sinks
    /// @{
    void OnEnqueued(Ptr<const WifiMpdu> mpdu);
    void OnUnanswered(Ptr<WifiMac> mac, uint8_t awaited, const WifiMacHeader& header);
    void OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnAcknowledged(Ptr<const WifiMpdu> mpdu);
    void OnDecoded(const WifiMacHeader& header);
    /// @}

    /// \param receiver a receiver, which is found lost if it has missed enough attempts
    void Judge(Mac48Address receiver);

    /// Forget old verdicts, listen only while there is a suspect, and book any withdrawal.
    void Update();

    /// Take the frames for lost receivers out of the queues, unless an exchange is under way.
    void Withdraw();

    /**
     * \param mac one of the MACs
     * \param mpdu a frame in its queues, which is taken out if its receiver has been given up
     */
    void WithdrawFrame(Ptr<WifiMac> mac, Ptr<WifiMpdu> mpdu);

    /**
     * \param mpdu a frame
     * \return the IP packets that it holds, or is a fragment of, unless there is no LossHandler
     */
    std::vector<Datagram> GetDatagrams(Ptr<const WifiMpdu> mpdu) const;

    const WifiParts& m_parts;                         //!< The device.
    Sink m_sink;                                      //!< Is told of each break.
    LossHandler* m_losses;                            //!< Takes lost packets, unless it is null.
    std::map<Mac48Address, Ipv4Address> m_neighbours; //!< The next hop that each receiver is.
    std::map<Mac48Address, Suspect> m_suspects;       //!< By receiver.
    std::set<Mac48Address> m_toWithdraw;              //!< Whose frames Withdraw is to look at.
    EventId m_withdrawal;                             //!< The next call of Withdraw.
    std::set<Ptr<const WifiMpdu>> m_settled;          //!< The frames handed back at m_settledAt.
    Time m_settledAt;                                 //!< See m_settled.
    Ptr<const Packet> m_lastDequeued;                 //!< The body of the frame that left last.
    Ptr<const Packet> m_fragmented;                   //!< The body that is sent in fragments.
    WifiMacHeader m_lastDecoded;                      //!< The header of the last frame heard.
    std::optional<Connections> m_listening;           //!< The PHY's traces, which are costly.
    Connections m_connections;                        //!< The other traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_BREAK_DETECTOR_H
