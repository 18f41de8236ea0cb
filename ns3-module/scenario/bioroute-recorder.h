// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_RECORDER_H
#define BIOROUTE_RECORDER_H

#include "../model/bioroute-connections.h"
#include "bioroute-bridge/src/scenario.rs.h"

#include "ns3/mobility-model.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <map>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Records all movement, and routing tables for a replay. It only looks, and changes no result.
 */
class Recorder
{
  public:
    /**
     * \param scenario the scenario, which says how much to record
     * \param nodes its nodes
     */
    Recorder(const ffi::Scenario& scenario, const NodeContainer& nodes);

    /// \param [out] outcome gets the courses and the routes
    void Report(ffi::Outcome& outcome);

  private:
    /// \param model the mobility model of a node that has changed course
    void NoteCourse(Ptr<const MobilityModel> model);

    /// Record the routes that have changed since the last call, and schedule the next.
    void SampleRoutes();

    using Key = std::pair<uint32_t, uint32_t>; //!< A node and a destination.

    NodeContainer m_nodes;                    //!< All nodes.
    Time m_end;                               //!< The end of the recording.
    rust::Vec<ffi::Course> m_courses;         //!< The movement so far.
    rust::Vec<ffi::RouteSample> m_samples;    //!< The changes of routes so far.
    std::map<Key, ffi::RouteSample> m_routes; //!< The last sample of each route, without its time.
    Connections m_connections;                //!< The traces in use.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_RECORDER_H
