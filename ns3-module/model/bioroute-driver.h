// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_DRIVER_H
#define BIOROUTE_DRIVER_H

#include "bioroute-rust.h"

#include "ns3/event-id.h"

#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace ns3::bioroute
{

/**
 * \ingroup bioroute
 * Runs one Rust router on the simulator's clock: passes it events, hands its actions out, and
 * wakes it when its next timer is due. Internal.
 */
class Driver
{
  public:
    /// Carries out an action. It may pass the driver further events.
    using Executor = std::function<void(const ffi::Action&)>;

    /**
     * \param protocol a name in the Rust registry
     * \param parameters a value for each of its parameters
     * \param seed the seed of its random numbers
     * \param addresses the node's addresses
     * \param executor carries out its actions, of which none comes before the first Handle
     */
    Driver(const std::string& protocol,
           const std::vector<double>& parameters,
           uint64_t seed,
           const std::vector<uint32_t>& addresses,
           Executor executor);
    ~Driver();
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;

    /**
     * Make a call that leads to no action.
     * \param call takes the router and the time
     * \return the result of the call
     */
    template <typename Call>
    auto Ask(const Call& call)
    {
        return CallRust([&] { return call(*m_router, ReadClock()); });
    }

    /**
     * Pass the router an event, and carry out what follows from it.
     * \param call takes the router and the time
     */
    template <typename Call>
    void Handle(const Call& call)
    {
        Ask(call);
        Drain();
    }

    /**
     * Pass the router a link report. The MAC cannot be re-entered, so what follows from the report
     * is carried out in an event of its own.
     * \param event the report
     */
    void HandleLink(const ffi::LinkEvent& event);

  private:
    static constexpr uint64_t NEVER = std::numeric_limits<uint64_t>::max(); //!< No deadline.

    /// \return the time in nanoseconds, never before a deadline that has been served
    uint64_t ReadClock();

    /// Carry out all actions, and book the next timer.
    void Drain();

    /// \param deadline when the router is to be woken, unless an earlier time is booked
    void WakeBy(uint64_t deadline);

    /// Run the router's timers.
    void Wake();

    uint64_t m_clock{0};             //!< See ReadClock.
    rust::Box<ffi::Router> m_router; //!< The router.
    Executor m_executor;             //!< Carries out its actions.
    uint64_t m_deadline{NEVER};      //!< When m_wake is due.
    EventId m_wake;                  //!< The next call of Wake.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_DRIVER_H
