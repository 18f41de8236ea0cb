// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-driver.h"

#include "ns3/simulator.h"

#include <algorithm>

namespace ns3::bioroute
{

Driver::Driver(const std::string& protocol,
               const std::vector<double>& parameters,
               uint64_t seed,
               const std::vector<uint32_t>& addresses,
               Executor executor)
    : m_router(CallRust([&] {
          return ffi::new_router(protocol,
                                 AsSlice(parameters),
                                 seed,
                                 ReadClock(),
                                 AsSlice(addresses));
      })),
      m_executor(std::move(executor))
{
}

Driver::~Driver()
{
    m_wake.Cancel();
}

void
Driver::HandleLink(const ffi::LinkEvent& event)
{
    Ask([&](ffi::Router& router, uint64_t now) { router.handle_link(now, event); });
    WakeBy(m_router->has_action() ? ReadClock() : m_router->poll_timeout());
}

uint64_t
Driver::ReadClock()
{
    m_clock = std::max<uint64_t>(m_clock, Now().GetNanoSeconds());
    return m_clock;
}

void
Driver::Drain()
{
    while (m_router->has_action())
    {
        m_executor(CallRust([this] { return m_router->poll_action(); }));
    }
    WakeBy(m_router->poll_timeout());
}

void
Driver::WakeBy(uint64_t deadline)
{
    if (deadline < m_deadline)
    {
        const uint64_t now = Now().GetNanoSeconds();
        m_deadline = deadline;
        m_wake.Cancel();
        m_wake =
            Simulator::Schedule(NanoSeconds(std::max(deadline, now) - now), &Driver::Wake, this);
    }
}

void
Driver::Wake()
{
    // With a time resolution coarser than nanoseconds, the event comes a little early.
    m_clock = std::max(m_clock, m_deadline);
    m_deadline = NEVER;
    Handle([](ffi::Router& router, uint64_t now) { router.handle_timeout(now); });
}

} // namespace ns3::bioroute
