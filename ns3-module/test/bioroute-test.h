// SPDX-License-Identifier: GPL-2.0-only

#ifndef BIOROUTE_TEST_H
#define BIOROUTE_TEST_H

/**
 * \file
 * \ingroup bioroute
 * Declares the cases of the test suites `bioroute` and `bioroute-links`. The second has the cases
 * that send many Wi-Fi frames, and so are slow under valgrind.
 */

#include "../model/bioroute-rust.h"

#include "ns3/test.h"

#include <sstream>
#include <string>

namespace ns3::bioroute::test
{

/// A case that starts from ns-3's defaults, with checksums and packet metadata checked.
class Case : public TestCase
{
  public:
    /**
     * \param name what it shows
     * \param protocol the protocol or the kind of Wi-Fi that it is about, if any
     */
    Case(const std::string& name, const std::string& protocol);

  protected:
    std::string m_protocol; //!< The protocol or the kind of Wi-Fi that it is about.

  private:
    void DoSetup() override;
    void DoTeardown() override;
};

/**
 * \param testCase a case for the suite, which takes it over
 * \return true
 */
bool AddCase(Case* testCase);

/**
 * \param testCase a case for the suite `bioroute-links`, which takes it over
 * \return true
 */
bool AddLinkCase(Case* testCase);

/**
 * \tparam T a case, to be added once for each protocol in the registry
 * \param name what it shows
 * \return true
 */
template <typename T>
bool
AddForEachProtocol(const std::string& name)
{
    for (const rust::String& protocol : ffi::protocol_names())
    {
        AddCase(new T(name, std::string(protocol)));
    }
    return true;
}

/// Collects what is written to a standard stream while it lives.
class Capture
{
  public:
    /// \param stream the stream
    explicit Capture(std::ostream& stream);
    ~Capture();
    Capture(const Capture&) = delete;
    Capture& operator=(const Capture&) = delete;

    /**
     * \param text any text
     * \return whether it has been written
     */
    bool Has(const std::string& text) const;

    /// \return all that has been written
    std::string GetText() const;

  private:
    std::ostringstream m_text;  //!< What has been written.
    std::ostream& m_stream;     //!< The stream.
    std::streambuf* m_original; //!< Where it wrote before.
};

} // namespace ns3::bioroute::test

#define BIOROUTE_CASE(Name, registration)                                                          \
    struct Name : Case                                                                             \
    {                                                                                              \
        using Case::Case;                                                                          \
        void DoRun() override;                                                                     \
    };                                                                                             \
    [[maybe_unused]] static const bool g_is##Name##Added = (registration);                         \
    void Name::DoRun()

/// Defines a case. Its body follows.
#define BIOROUTE_TEST(Name) BIOROUTE_CASE(Name, AddCase(new Name(#Name, "")))

/// Defines a case that runs for each protocol in the registry, with its name in m_protocol.
#define CONFORMANCE_TEST(Name) BIOROUTE_CASE(Name, AddForEachProtocol<Name>(#Name))

/// Defines a case of the suite `bioroute-links`.
#define LINK_TEST(Name) BIOROUTE_CASE(Name, AddLinkCase(new Name(#Name, "")))

/// ns-3's macros evaluate their arguments again for the message; these do not.
#define CHECK_WITH(macro, actual, ...)                                                             \
    do                                                                                             \
    {                                                                                              \
        const auto checkedValue = (actual);                                                        \
        macro(checkedValue, __VA_ARGS__, #actual);                                                 \
    } while (false)
#define CHECK_EQ(actual, expected) CHECK_WITH(NS_TEST_ASSERT_MSG_EQ, actual, (expected))
#define CHECK_GT(actual, limit) CHECK_WITH(NS_TEST_ASSERT_MSG_GT, actual, limit)
#define CHECK_NEAR(actual, expected, tolerance)                                                    \
    CHECK_WITH(NS_TEST_ASSERT_MSG_EQ_TOL, actual, expected, tolerance)
#define CHECK(condition) CHECK_EQ(static_cast<bool>(condition), true)

#endif // BIOROUTE_TEST_H
