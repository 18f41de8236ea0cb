// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_FAST_PHY_H
#define BIOROUTE_FAST_PHY_H

#include "bioroute-link-table.h"

#include "ns3/bioroute-compat.h"
#include "ns3/yans-wifi-phy.h"

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * A YansWifiPhy that hands its frames to the receivers itself, in the order, at the times and with
 * the power that YansWifiChannel would. All else is ns-3's. Users reach it through
 * FastYansWifiPhyHelper.
 */
class FastYansWifiPhy : public YansWifiPhy
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    // Inherited from YansWifiPhy
    void StartTx(BIOROUTE_START_TX_PARAMETERS) override;

  private:
    LinkTable* m_table{nullptr}; //!< That of the channel, from the first frame on.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_FAST_PHY_H
