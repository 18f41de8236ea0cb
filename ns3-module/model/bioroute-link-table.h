// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_LINK_TABLE_H
#define BIOROUTE_LINK_TABLE_H

#include "bioroute-node-grid.h"

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-phy.h"

#include <optional>
#include <unordered_map>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * A loss model that cuts some links and leaves the rest alone. LinkTable can cache through it,
 * since it says when it changes. Internal.
 */
class MaskLossModel : public PropagationLossModel
{
  public:
    /// \return a number that changes whenever the set of cut links does
    virtual uint64_t GetEpoch() const = 0;

    /**
     * \param a the mobility model of a node
     * \param b that of another
     * \return whether no signal passes between them
     */
    virtual bool IsCut(const MobilityModel& a, const MobilityModel& b) const = 0;
};

/**
 * \ingroup bioroute
 * The receivers that a frame on one YansWifiChannel reaches, with their power and delay, as the
 * channel's own models give them. It is aggregated to the channel. Internal.
 *
 * It leaves out receivers below their sensitivity, which the channel would schedule and then
 * ignore, and it keeps the answers while nothing moves.
 */
class LinkTable : public Object
{
  public:
    /// One receiver of a frame.
    struct Link
    {
        YansWifiPhy* phy; //!< The receiver.
        double powerDbm;  //!< The power there, before the antenna's gain.
        int64_t delay;    //!< The propagation delay, in time steps.
        uint32_t node;    //!< The id of its node.
        uint32_t index;   //!< Its place on the channel.
    };

    /// \return the TypeId
    static TypeId GetTypeId();

    /**
     * \param sender a PHY on the channel
     * \param txPowerDbm its power, with the antenna's gain
     * \return the receivers in the order of arrival, valid until the next call; null if the
     *         channel has a model that is random or unknown, and so must do the work itself
     */
    const std::vector<Link>* GetLinks(const YansWifiPhy* sender, double txPowerDbm);

  protected:
    void DoDispose() override;

  private:
    /// One PHY on the channel.
    struct Radio
    {
        YansWifiPhy* phy;                //!< The PHY.
        uint32_t node;                   //!< The id of its node.
        std::vector<Link> links;         //!< Its receivers, if `cachedDbm` is set.
        std::optional<double> cachedDbm; //!< The power for which `links` holds.
    };

    /// What the cache and the grid rest on.
    struct Basis
    {
        std::vector<Ptr<Object>> models; //!< The delay model, then the chain of loss models.
        double floorDbm{0};              //!< No receiver takes a signal below this.
        std::vector<double> samples;     //!< The loss and delay at some distances.
    };

    /// \return whether the channel has only models that are known; if so, m_basis is up to date
    bool CheckChannel();

    /// Read the channel's PHYs and their mobility models again.
    void ReadRadios();

    /**
     * \param txPowerDbm a power
     * \param floorDbm a lower power
     * \param height the height of all nodes
     * \return a distance beyond which a signal sent at the one is below the other
     */
    double FindReach(double txPowerDbm, double floorDbm, double height) const;

    /// \param txPowerDbm a power that the new grid must allow for
    void BuildGrid(double txPowerDbm);

    /// Forget all receivers.
    void ClearCache();

    /**
     * \param sender the index of a PHY
     * \param txPowerDbm its power
     */
    void ComputeLinks(uint32_t sender, double txPowerDbm);

    Ptr<YansWifiChannel> m_channel;             //!< The channel.
    Ptr<PropagationLossModel> m_loss;           //!< Its first loss model.
    Ptr<PropagationDelayModel> m_delay;         //!< Its delay model.
    const MaskLossModel* m_mask{nullptr};       //!< The mask among its loss models, if any.
    uint64_t m_maskEpoch{0};                    //!< The epoch of the mask that the cache is for.
    Basis m_basis;                              //!< What the cache and the grid rest on.
    bool m_isKnown{false};                      //!< The last answer of CheckChannel.
    Time m_nextCheck;                           //!< When to call it again.
    std::vector<Radio> m_radios;                //!< In the channel's order.
    std::vector<Ptr<MobilityModel>> m_mobility; //!< In the same order.
    std::unordered_map<const YansWifiPhy*, uint32_t> m_indices; //!< The place of each PHY.
    std::optional<NodeGrid> m_grid; //!< None if movement cannot be predicted.
    double m_gridDbm{0};            //!< The greatest power that the grid allows for.
    std::vector<uint32_t> m_near;   //!< Scratch space for the grid's answer.
    std::vector<Link> m_links;      //!< The answer of ComputeLinks.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_LINK_TABLE_H
