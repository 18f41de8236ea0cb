// SPDX-License-Identifier: GPL-2.0-only

#include "bioroute-test.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

namespace ns3::bioroute::test
{

namespace
{

struct Suite : TestSuite
{
    explicit Suite(const std::string& name)
        : TestSuite(name)
    {
    }

    void Add(Case* testCase)
    {
        AddTestCase(testCase);
    }
};

} // namespace

bool
AddCase(Case* testCase)
{
    static Suite suite("bioroute");
    suite.Add(testCase);
    return true;
}

bool
AddLinkCase(Case* testCase)
{
    static Suite suite("bioroute-links");
    suite.Add(testCase);
    return true;
}

Case::Case(const std::string& name, const std::string& protocol)
    : TestCase(protocol.empty() ? name : name + " with " + protocol),
      m_protocol(protocol)
{
}

void
Case::DoSetup()
{
    Packet::EnableChecking();
    Config::SetGlobal("ChecksumEnabled", BooleanValue(true));
}

void
Case::DoTeardown()
{
    Simulator::Destroy();
    Config::Reset();
}

Capture::Capture(std::ostream& stream)
    : m_stream(stream),
      m_original(stream.rdbuf(m_text.rdbuf()))
{
}

Capture::~Capture()
{
    m_stream.rdbuf(m_original);
}

bool
Capture::Has(const std::string& text) const
{
    return m_text.str().find(text) != std::string::npos;
}

std::string
Capture::GetText() const
{
    return m_text.str();
}

} // namespace ns3::bioroute::test
