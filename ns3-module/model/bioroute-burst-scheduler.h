// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_BURST_SCHEDULER_H
#define BIOROUTE_BURST_SCHEDULER_H

#include "ns3/scheduler.h"

#include <cstddef>
#include <map>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * A scheduler for the bursts of near events that one Wi-Fi frame causes among many receivers.
 * Events run in the same order as with any other. Users name it by its TypeId.
 *
 * Each stage of a reception is scheduled by the stage before, receiver by receiver, so its events
 * arrive already in order. They are appended to a few sorted queues, with no allocation and no
 * rebalancing. Events that are far off, or fit no queue, go to a map.
 */
class BurstScheduler : public Scheduler
{
  public:
    /// \return the TypeId
    static TypeId GetTypeId();

    BurstScheduler();

    // Inherited from Scheduler
    void Insert(const Event& ev) override;
    bool IsEmpty() const override;
    Event PeekNext() const override;
    Event RemoveNext() override;
    void Remove(const Event& ev) override;

  private:
    /// Events in rising order, of which those before `head` have run.
    struct Queue
    {
        std::vector<Event> events; //!< The events.
        std::size_t head{0};       //!< The next to run.
    };

    /// \return the index of the queue with the next event, or m_used if the map has it
    std::size_t FindNext() const;

    /// \param index a queue that has lost an event, and may now be empty or mostly spent
    void Tidy(std::size_t index);

    std::vector<Queue> m_queues;          //!< Those in use come first, and none of them is empty.
    std::size_t m_used{0};                //!< How many queues are in use.
    std::map<EventKey, EventImpl*> m_far; //!< All other events.
    uint64_t m_now{0};                    //!< The time of the last event that ran.
    uint64_t m_horizon;                   //!< How far ahead an event counts as near.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_BURST_SCHEDULER_H
