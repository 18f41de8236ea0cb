// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-rts-limit-manager.h"

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(RtsLimitWifiManager);

TypeId
RtsLimitWifiManager::GetTypeId()
{
    static TypeId tid = TypeId("ns3::bioroute::RtsLimitWifiManager")
                            .SetParent<ConstantRateWifiManager>()
                            .SetGroupName("Bioroute")
                            .AddConstructor<RtsLimitWifiManager>();
    return tid;
}

#if BIOROUTE_LACKS_RTS_LIMIT

void
RtsLimitWifiManager::DoReportRtsFailed(WifiRemoteStation* station)
{
    m_failures = station == m_silent ? m_failures + 1 : 1;
    m_silent = station;
}

void
RtsLimitWifiManager::DoReportRtsOk(WifiRemoteStation* /* station */,
                                   double /* ctsSnr */,
                                   WifiMode /* ctsMode */,
                                   double /* rtsSnr */)
{
    m_silent = nullptr;
}

void
RtsLimitWifiManager::DoReportFinalRtsFailed(WifiRemoteStation* /* station */)
{
    m_silent = nullptr;
}

bool
RtsLimitWifiManager::DoNeedRetransmission(WifiRemoteStation* station,
                                          Ptr<const Packet> /* packet */,
                                          bool normally)
{
    return normally && (station != m_silent || m_failures < RTS_LIMIT);
}

#endif

} // namespace ns3::bioroute
