// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-node-grid.h"

#include "ns3/simulator.h"
#include "ns3/waypoint-mobility-model.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace ns3::bioroute
{

namespace
{

/// How long a snapshot of moving nodes serves, in seconds.
constexpr double GRID_LIFETIME_S = 1;

} // namespace

NodeGrid::NodeGrid(const std::vector<Ptr<MobilityModel>>& models, double reach)
    : m_built(Now())
{
    for (const Ptr<MobilityModel>& model : models)
    {
        m_nodes.emplace(PeekPointer(model), m_positions.size());
        m_positions.push_back(model->GetPosition());
        m_speed = std::max(m_speed, model->GetVelocity().GetLength());
    }
    // Both ends of a link may move. The extra metre covers rounding.
    m_cellSize = reach + 2 * m_speed * GRID_LIFETIME_S + 1;
    for (uint32_t node = 0; node < models.size(); ++node)
    {
        m_cells[GetCell(m_positions[node])].push_back(node);
        m_connections.Add(models[node], "CourseChange", MakeCallback(&NodeGrid::NoteCourse, this));
        // It notices a new waypoint only when it is next asked, and may not announce a jump at all.
        if (DynamicCast<WaypointMobilityModel>(models[node]))
        {
            m_polled.push_back(models[node]);
        }
    }
}

bool
NodeGrid::IsPredictable(Ptr<const MobilityModel> model)
{
    static const std::set<std::string> known{"ns3::ConstantPositionMobilityModel",
                                             "ns3::ConstantVelocityMobilityModel",
                                             "ns3::RandomDirection2dMobilityModel",
                                             "ns3::RandomWalk2dMobilityModel",
                                             "ns3::RandomWaypointMobilityModel",
                                             "ns3::SteadyStateRandomWaypointMobilityModel",
                                             "ns3::WaypointMobilityModel"};
    return known.count(model->GetInstanceTypeId().GetName()) != 0 && model->GetVelocity().z == 0;
}

void
NodeGrid::Poll()
{
    for (const Ptr<MobilityModel>& model : m_polled)
    {
        NoteCourse(model);
    }
}

bool
NodeGrid::IsStale() const
{
    return m_isOutrun || (m_speed > 0 && Now() - m_built > Seconds(GRID_LIFETIME_S));
}

bool
NodeGrid::IsStill() const
{
    return m_speed == 0 && !m_isOutrun;
}

NodeGrid::Cell
NodeGrid::GetCell(const Vector& position) const
{
    return {static_cast<int64_t>(std::floor(position.x / m_cellSize)),
            static_cast<int64_t>(std::floor(position.y / m_cellSize))};
}

void
NodeGrid::FindNear(uint32_t node, std::vector<uint32_t>& near) const
{
    near.clear();
    const auto [column, row] = GetCell(m_positions[node]);
    for (int64_t x = column - 1; x <= column + 1; ++x)
    {
        const auto end = m_cells.upper_bound({x, row + 1});
        for (auto cell = m_cells.lower_bound({x, row - 1}); cell != end; ++cell)
        {
            near.insert(near.end(), cell->second.begin(), cell->second.end());
        }
    }
}

void
NodeGrid::NoteCourse(Ptr<const MobilityModel> model)
{
    const Vector offset = model->GetPosition() - m_positions[m_nodes.at(PeekPointer(model))];
    const Vector velocity = model->GetVelocity();
    const double allowed = m_speed * (Now() - m_built).GetSeconds() * (1 + 1e-6);
    m_isOutrun = m_isOutrun || velocity.GetLength() > m_speed || offset.GetLength() > allowed ||
                 offset.z != 0 || velocity.z != 0;
}

} // namespace ns3::bioroute
