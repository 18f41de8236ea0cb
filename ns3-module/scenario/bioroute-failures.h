// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_FAILURES_H
#define BIOROUTE_FAILURES_H

#include "../model/bioroute-link-table.h"
#include "bioroute-bridge/src/scenario.rs.h"

#include "ns3/node-container.h"

#include <unordered_set>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Makes nodes fail and recover. Put it last in the channel's chain of loss models.
 *
 * WifiPhy::SetOffMode crashes in ns-3.37 when frames are queued, and Ipv4::SetDown makes ns-3's
 * AODV stop its HELLOs for good. So a silent node's IP interface is shut without telling its
 * routing protocol, and nothing new reaches its MAC; and no signal passes to or from it, which
 * silences acknowledgements and the frames that were already queued.
 */
class Failures : public MaskLossModel
{
  public:
    /**
     * \param nodes all nodes, in order of id
     * \param mode what a failed node does
     */
    Failures(const NodeContainer& nodes, ffi::FailureMode mode);

    /// \param round names the nodes that have failed or are absent from now on; all others work
    void Begin(const ffi::FailureRound& round);

    /**
     * \param node the id of a node
     * \return whether it neither sends nor hears
     */
    bool IsSilent(uint32_t node) const;

    /**
     * \param node the id of a node
     * \return whether its IP interface is shut, be it silent or not
     */
    bool IsDown(uint32_t node) const;

    /**
     * \param node the id of a node
     * \return whether the data that it forwards is to be discarded, which ForwardingFilter does
     */
    bool IsSwallowing(uint32_t node) const;

    uint64_t GetEpoch() const override;
    bool IsCut(const MobilityModel& a, const MobilityModel& b) const override;

  private:
    double DoCalcRxPower(double txPowerDbm,
                         Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override;
    int64_t DoAssignStreams(int64_t stream) override;

    ffi::FailureMode m_mode;                           //!< What a failed node does.
    uint64_t m_epoch{0};                               //!< How many rounds have begun.
    std::vector<bool> m_isFailed;                      //!< By node id.
    std::vector<bool> m_isAbsent;                      //!< By node id.
    std::unordered_set<const MobilityModel*> m_places; //!< Those of the silent nodes.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_FAILURES_H
