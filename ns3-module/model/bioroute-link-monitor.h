// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_LINK_MONITOR_H
#define BIOROUTE_LINK_MONITOR_H

#include "bioroute-break-detector.h"
#include "bioroute-connections.h"
#include "bioroute-exchange-timer.h"
#include "bioroute-hop-tag.h"
#include "bioroute-rust.h"
#include "bioroute-wifi-parts.h"

#include "ns3/event-id.h"

#include <functional>
#include <map>
#include <optional>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Turns the traces of one Wi-Fi device into the link reports that a protocol asks for. Internal.
 */
class LinkMonitor
{
  public:
    /// Takes a report. It is called from inside the MAC or PHY, so it must not send.
    using Sink = std::function<void(const ffi::LinkEvent&)>;

    /**
     * \param device the device
     * \param reports the kinds of report wanted
     * \param sink where they go
     * \param losses takes the packets that a broken link loses, unless it is null
     */
    LinkMonitor(Ptr<WifiNetDevice> device,
                const rust::Vec<ffi::LinkReport>& reports,
                Sink sink,
                LossHandler* losses = nullptr);
    ~LinkMonitor();
    LinkMonitor(const LinkMonitor&) = delete;
    LinkMonitor& operator=(const LinkMonitor&) = delete;

    /**
     * \param size the size of an IP packet for one neighbour
     * \return whether the MAC may send it in fragments
     */
    bool MayFragment(uint32_t size) const;

  private:
    /**
     * \param report a kind of report, whose traces are to be connected
     * \param losses as in the constructor
     */
    void Watch(ffi::LinkReport report, LossHandler* losses);

    /// \name Trace sinks
    /// @{
    void OnAcknowledged(Ptr<const WifiMpdu> mpdu, Time delay, Time serviceTime);
    void OnDecoded(const WifiMacHeader& header, Ptr<const Packet> frame, double signalDbm);
    /// @}

    /// Have the bytes in the MAC's queues count as queued.
    void WatchMacQueues();

    /// Have the bytes in the device's queue disc, if it has one, count as queued.
    void WatchQueueDisc();

    /**
     * Report a change of the queue.
     * \param neighbour whom the packet that came or went is for, if any one node
     * \param bytes its size, negative if it went
     */
    void UpdateQueue(std::optional<Ipv4Address> neighbour, int64_t bytes);

    /// Report whether the MAC is busy now, and schedule the next sample.
    void SampleMedium();

    Ptr<WifiNetDevice> m_device;              //!< The device.
    WifiParts m_parts;                        //!< Its MACs, PHYs and queues.
    Sink m_sink;                              //!< Where reports go.
    std::optional<BreakDetector> m_detector;  //!< Finds the broken links.
    std::optional<ExchangeTimer> m_timer;     //!< Times the acknowledged frames.
    std::map<Mac48Address, HopTag> m_senders; //!< The last tag heard from each transmitter.
    std::map<Ipv4Address, uint32_t> m_queued; //!< The bytes that wait for each neighbour.
    bool m_reportsHeard{false};               //!< Whether the protocol asks for Heard.
    bool m_reportsOverheard{false};           //!< Whether it asks for Overheard.
    double m_phase{0};                        //!< Varies the time between two samples.
    EventId m_sample;                         //!< The next call of SampleMedium.
    Connections m_connections;                //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_LINK_MONITOR_H
