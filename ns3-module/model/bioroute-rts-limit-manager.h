// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_RTS_LIMIT_MANAGER_H
#define BIOROUTE_RTS_LIMIT_MANAGER_H

#include "ns3/bioroute-compat.h"
#include "ns3/constant-rate-wifi-manager.h"

namespace ns3::bioroute
{

/// 802.11's default for dot11ShortRetryLimit: how often an RTS is sent before its frame is given
/// up.
constexpr uint32_t RTS_LIMIT = 7;

/**
 * \ingroup bioroute
 * A ConstantRateWifiManager that gives a frame up when its RTS stays unanswered. Before ns-3.44 the
 * MAC repeats the RTS until the frame expires. Users name it by its TypeId.
 */
class RtsLimitWifiManager : public ConstantRateWifiManager
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

#if BIOROUTE_LACKS_RTS_LIMIT
  private:
    // Inherited from WifiRemoteStationManager
    void DoReportRtsFailed(WifiRemoteStation* station) override;
    void DoReportRtsOk(WifiRemoteStation* station,
                       double ctsSnr,
                       WifiMode ctsMode,
                       double rtsSnr) override;
    void DoReportFinalRtsFailed(WifiRemoteStation* station) override;
    bool DoNeedRetransmission(WifiRemoteStation* station,
                              Ptr<const Packet> packet,
                              bool normally) override;

    const WifiRemoteStation* m_silent{nullptr}; //!< The station that did not answer the last RTS.
    uint32_t m_failures{0};                     //!< How often in a row it did not.
#endif
};

} // namespace ns3::bioroute

#endif // BIOROUTE_RTS_LIMIT_MANAGER_H
