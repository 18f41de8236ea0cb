// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_FAILURES_H
#define BIOROUTE_FAILURES_H

#include "../model/bioroute-link-table.h"

#include "ns3/node-container.h"

#include <unordered_set>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Switches the radios of nodes off and on. Put it last in the channel's chain of loss models.
 *
 * WifiPhy::SetOffMode crashes in ns-3.37 when frames are queued, and Ipv4::SetDown makes ns-3's
 * AODV stop its HELLOs for good. So a failed node's IP interface is shut without telling its
 * routing protocol, and nothing new reaches its MAC; and no signal passes to or from it, which
 * silences acknowledgements and the frames that were already queued.
 */
class Failures : public MaskLossModel
{
  public:
    /// \param nodes all nodes, in order of id
    explicit Failures(const NodeContainer& nodes);

    /// \param failed the ids of the nodes that are down from now on; all others are up
    void SetFailed(const std::vector<uint32_t>& failed);

    /**
     * \param node the id of a node
     * \return whether it is down
     */
    bool IsFailed(uint32_t node) const;

    uint64_t GetEpoch() const override;
    bool IsCut(const MobilityModel& a, const MobilityModel& b) const override;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    uint64_t m_epoch{0};                               //!< How often SetFailed has been called.
    std::vector<bool> m_isFailed;                      //!< By node id.
    std::unordered_set<const MobilityModel*> m_places; //!< Those of the failed nodes.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_FAILURES_H
