// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_CONNECTIONS_H
#define BIOROUTE_CONNECTIONS_H

#include "ns3/abort.h"
#include "ns3/callback.h"
#include "ns3/object.h"

#include <functional>
#include <string>
#include <vector>

namespace ns3::bioroute
{

/**
 * \tparam Arguments the arguments of a trace source, which a sink must match exactly
 * \param function a lambda that can take them
 * \return it as a callback
 */
template <typename... Arguments, typename Function>
Callback<void, Arguments...>
MakeSink(Function function)
{
    return Callback<void, Arguments...>(std::function<void(Arguments...)>(function));
}

/**
 * \ingroup bioroute
 * Trace connections that end with their owner, so that no trace calls a dead object. Internal.
 */
class Connections
{
  public:
    Connections() = default;
    Connections(const Connections&) = delete;
    Connections& operator=(const Connections&) = delete;

    ~Connections()
    {
        for (const Connection& connection : m_connections)
        {
            connection.object->TraceDisconnectWithoutContext(connection.source, connection.sink);
        }
    }

    /**
     * Connect a sink. A missing trace source stops the run, since figures would be wrong.
     * \param object the object that has the trace source
     * \param source the name of the trace source
     * \param sink the sink
     */
    void Add(Ptr<Object> object, const std::string& source, const CallbackBase& sink)
    {
        NS_ABORT_MSG_UNLESS(object->TraceConnectWithoutContext(source, sink),
                            "bioroute: " << object->GetInstanceTypeId().GetName()
                                         << " has no trace source " << source);
        m_connections.push_back({object, source, sink});
    }

  private:
    /// The arguments of one call to Add.
    struct Connection
    {
        Ptr<Object> object; //!< The object that has the trace source.
        std::string source; //!< The name of the trace source.
        CallbackBase sink;  //!< The sink.
    };

    std::vector<Connection> m_connections; //!< What to undo.
};

} // namespace ns3::bioroute

#endif // BIOROUTE_CONNECTIONS_H
