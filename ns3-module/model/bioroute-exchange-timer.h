// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_EXCHANGE_TIMER_H
#define BIOROUTE_EXCHANGE_TIMER_H

#include "bioroute-connections.h"
#include "bioroute-wifi-parts.h"

#include <map>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Times how long one Wi-Fi device takes to have each unicast frame acknowledged. Internal.
 *
 * The frames of one A-MPDU share their times.
 */
class ExchangeTimer
{
  public:
    /// Takes a frame, the time since its first attempt, and that since it was first in the queue.
    using Sink = Callback<void, Ptr<const WifiMpdu>, Time, Time>;

    /**
     * \param parts the device
     * \param sink is called at each acknowledgement
     */
    ExchangeTimer(const WifiParts& parts, const Sink& sink);

  private:
    /// A frame that awaits its acknowledgement.
    struct Exchange
    {
        Time turnBegan;    //!< When it was first in the queue.
        Time firstAttempt; //!< When it, or its RTS, was first sent.
    };

    /// \name Trace sinks
    /// @{
    void OnEnqueued(Ptr<const WifiMpdu> mpdu);
    void OnDequeued(Ptr<const WifiMpdu> mpdu);
    void OnAttempt(Ptr<const Packet> frame, double powerW);
    void OnDropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void OnAcknowledged(Ptr<const WifiMpdu> mpdu);
    /// @}

    Sink m_sink;                                  //!< Where the times go.
    std::map<Mac48Address, Exchange> m_exchanges; //!< By receiver.
    Exchange m_latest;                            //!< That of the last attempt.
    uint32_t m_frames{0};                         //!< How many frames the MAC queues hold.
    Time m_turnBegan;                             //!< When the first of them became the first.
    Connections m_connections;                    //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_EXCHANGE_TIMER_H
