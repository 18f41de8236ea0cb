// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-block-ack-mend.h"

#include "ns3/bioroute-compat.h"

#if BIOROUTE_DEFERS_AGREEMENTS

#include "bioroute-connections.h"

#include "ns3/ht-frame-exchange-manager.h"
#include "ns3/mgt-headers.h"
#include "ns3/recipient-block-ack-agreement.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

namespace ns3::bioroute
{

namespace
{

/// Names the tables of agreements, for which ns-3 has no public interface.
struct AgreementTables : HtFrameExchangeManager
{
    using HtFrameExchangeManager::m_agreements;
    using HtFrameExchangeManager::m_pendingAgreements;
};

/// If `frame` is an ADDBA Response, put its agreement into effect.
void
ApplyAgreement(HtFrameExchangeManager& manager, const WifiPsdu& frame)
{
    const WifiMacHeader& header = frame.GetHeader(0);
    if (!header.IsAction())
    {
        return;
    }
    const Ptr<Packet> body = frame.GetPayload(0)->Copy();
    WifiActionHeader action;
    body->RemoveHeader(action);
    if (action.GetCategory() != WifiActionHeader::BLOCK_ACK ||
        action.GetAction().blockAck != WifiActionHeader::BLOCK_ACK_ADDBA_RESPONSE)
    {
        return;
    }
    MgtAddBaResponseHeader response;
    body->RemoveHeader(response);
    const std::pair key(header.GetAddr1(), response.GetTid());
    auto& established = manager.*&AgreementTables::m_agreements;
    auto& pending = manager.*&AgreementTables::m_pendingAgreements;
    if (header.IsRetry() && established.count(key) != 0)
    {
        // The acknowledgement will put the pending one in its place, so that has to keep up.
        pending.insert_or_assign(key, established.at(key));
    }
    else if (pending.count(key) != 0)
    {
        established.insert_or_assign(key, pending.at(key));
    }
}

} // namespace

void
MendAgreements(Ptr<WifiMac> mac)
{
    const auto exchanges = DynamicCast<HtFrameExchangeManager>(mac->GetFrameExchangeManager());
    if (exchanges)
    {
        const auto onTx = [manager =
                               PeekPointer(exchanges)](const auto& frames, const auto&, auto) {
            ApplyAgreement(*manager, *frames.begin()->second);
        };
        mac->GetWifiPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeSink<WifiConstPsduMap, WifiTxVector, double>(onTx));
    }
}

} // namespace ns3::bioroute

#else

void
ns3::bioroute::MendAgreements(Ptr<WifiMac> /* mac */)
{
}

#endif
