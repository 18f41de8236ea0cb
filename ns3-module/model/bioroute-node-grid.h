// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_NODE_GRID_H
#define BIOROUTE_NODE_GRID_H

#include "bioroute-connections.h"

#include "ns3/mobility-model.h"
#include "ns3/nstime.h"

#include <map>
#include <utility>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Finds the nodes near a node without looking at all nodes. Internal.
 *
 * It is a snapshot: it knows where each node was and how fast the fastest went, and it turns stale
 * as soon as a node outruns that.
 */
class NodeGrid
{
  public:
    /**
     * \param models the mobility model of each node, for all of which IsPredictable holds
     * \param reach the distance within which FindNear misses no node
     */
    NodeGrid(const std::vector<Ptr<MobilityModel>>& models, double reach);

    /**
     * \param model a mobility model
     * \return whether it moves in level straight lines, and either announces each change of course
     * or is polled
     */
    static bool IsPredictable(Ptr<const MobilityModel> model);

    /// Look at the nodes whose models can change course unannounced. Call it before IsStale.
    void Poll();

    /// \return whether the grid must be built again
    bool IsStale() const;

    /// \return whether no node has moved since the grid was built
    bool IsStill() const;

    /**
     * \param node the index of a node
     * \param [out] near the indices of all nodes within reach of it, and some more, in no order
     */
    void FindNear(uint32_t node, std::vector<uint32_t>& near) const;

  private:
    using Cell = std::pair<int64_t, int64_t>; //!< A column and a row.

    /**
     * \param position a place
     * \return its cell
     */
    Cell GetCell(const Vector& position) const;

    /// \param model a model that has changed course
    void NoteCourse(Ptr<const MobilityModel> model);

    Time m_built;                                     //!< When the snapshot was taken.
    double m_speed{0};                                //!< The greatest speed then.
    double m_cellSize;                                //!< The reach, with room for movement.
    bool m_isOutrun{false};                           //!< Whether a node jumped or sped up.
    std::vector<Vector> m_positions;                  //!< Where each node was.
    std::map<const MobilityModel*, uint32_t> m_nodes; //!< The index of each model.
    std::map<Cell, std::vector<uint32_t>> m_cells;    //!< The nodes that were in each cell.
    std::vector<Ptr<MobilityModel>> m_polled;         //!< See Poll.
    Connections m_connections;                        //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_NODE_GRID_H
