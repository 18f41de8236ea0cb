// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-burst-scheduler.h"

#include "ns3/nstime.h"

#include <algorithm>

namespace ns3::bioroute
{

NS_OBJECT_ENSURE_REGISTERED(BurstScheduler);

TypeId
BurstScheduler::GetTypeId()
{
    static TypeId tid = TypeId("ns3::bioroute::BurstScheduler")
                            .SetParent<Scheduler>()
                            .SetGroupName("Bioroute")
                            .AddConstructor<BurstScheduler>();
    return tid;
}

BurstScheduler::BurstScheduler()
    : m_queues(12),
      m_horizon(MilliSeconds(20).GetTimeStep()) // The longest 802.11b frame.
{
}

void
BurstScheduler::Insert(const Event& ev)
{
    // The queue with the latest tail that the event can follow leaves the most room in the others.
    std::size_t best = m_queues.size();
    if (ev.key.m_ts - m_now <= m_horizon)
    {
        const EventKey* bestTail = nullptr;
        best = m_used;
        for (std::size_t i = 0; i < m_used; ++i)
        {
            const EventKey& tail = m_queues[i].events.back().key;
            if (tail < ev.key && (!bestTail || *bestTail < tail))
            {
                best = i;
                bestTail = &tail;
            }
        }
    }
    if (best == m_queues.size())
    {
        m_far.emplace(ev.key, ev.impl);
        return;
    }
    m_queues[best].events.push_back(ev);
    m_used = std::max(m_used, best + 1);
}

bool
BurstScheduler::IsEmpty() const
{
    return m_used == 0 && m_far.empty();
}

std::size_t
BurstScheduler::FindNext() const
{
    std::size_t next = m_used;
    const EventKey* earliest = m_far.empty() ? nullptr : &m_far.begin()->first;
    for (std::size_t i = 0; i < m_used; ++i)
    {
        const EventKey& head = m_queues[i].events[m_queues[i].head].key;
        if (!earliest || head < *earliest)
        {
            next = i;
            earliest = &head;
        }
    }
    return next;
}

Scheduler::Event
BurstScheduler::PeekNext() const
{
    const std::size_t next = FindNext();
    return next == m_used ? Event{m_far.begin()->second, m_far.begin()->first}
                          : m_queues[next].events[m_queues[next].head];
}

Scheduler::Event
BurstScheduler::RemoveNext()
{
    const std::size_t next = FindNext();
    Event event{};
    if (next == m_used)
    {
        event = {m_far.begin()->second, m_far.begin()->first};
        m_far.erase(m_far.begin());
    }
    else
    {
        event = m_queues[next].events[m_queues[next].head++];
        Tidy(next);
    }
    m_now = event.key.m_ts;
    return event;
}

void
BurstScheduler::Remove(const Event& ev)
{
    for (std::size_t i = 0; i < m_used; ++i)
    {
        std::vector<Event>& events = m_queues[i].events;
        const auto head = events.begin() + static_cast<std::ptrdiff_t>(m_queues[i].head);
        const auto found = std::lower_bound(head, events.end(), ev);
        if (found != events.end() && found->key.m_uid == ev.key.m_uid)
        {
            events.erase(found);
            Tidy(i);
            return;
        }
    }
    m_far.erase(ev.key);
}

void
BurstScheduler::Tidy(std::size_t index)
{
    constexpr std::size_t longPast = 4096;
    Queue& queue = m_queues[index];
    const std::size_t left = queue.events.size() - queue.head;
    if (left == 0 || queue.head > std::max(left, longPast))
    {
        queue.events.erase(queue.events.begin(),
                           queue.events.end() - static_cast<std::ptrdiff_t>(left));
        queue.head = 0;
    }
    if (left == 0)
    {
        std::swap(queue, m_queues[--m_used]);
    }
}

} // namespace ns3::bioroute
