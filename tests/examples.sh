#!/usr/bin/env bash
# Runs the example scripts, and reads a capture from one of them with tshark and our dissector.
# Usage: tests/examples.sh BUILD_FOLDER
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
examples=$(cd "$1/examples" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

expect() {
    if [[ $2 != "$3" ]]; then
        printf '%s: expected\n%s\nbut got\n%s\n' "$1" "$2" "$3" >&2
        return 1
    fi
    echo "ok: $1"
}

expect 'delivery along the chain' 'Received 100 of 100 packets' \
    "$("$examples/maras-chain" --pcap | tail -n 1)"
expect 'a parameter out of range' \
    'bioroute: ns3::bioroute::Maras::WalkRange = 0 is out of range (allowed: a whole number from 1 to 255)' \
    "$({ "$examples/maras-chain" --ns3::bioroute::Maras::WalkRange=0 2>&1 || true; } | grep -m 1 range)"
expect 'a failure between two next hops' 'next_hop failure next_hop' \
    "$("$examples/maras-activity" | grep -o 'next_hop\|failure' | xargs)"
expect 'every protocol delivers' 'maras maras-2007 maras-plus mudor-as eara sahr anthocnet aodv-std aodv olsr' \
    "$("$examples/manet-comparison" --seconds=10 --speed=20 --pcap |
        awk -F '[: ]+' '$2 > 0 && $2 <= $4 { print $1 }' | xargs)"
expect 'data from the provider that keeps pace' '10 10.0.0.3' \
    "$("$examples/mudor-vehicles" | awk '{ print $NF }' | uniq -c | xargs)"
for options in '--first=ours' '--first=ns-3' '--first=ours --ns3::bioroute::Aodv::IntermediateReplies=true'; do
    read -ra words <<<"$options"
    expect "two kinds of AODV in one chain, $options" '20 20' \
        "$("$examples/aodv-mixed" "${words[@]}" | awk '{ print $2 }' | xargs)"
done

dissect() {
    tshark -X "lua_script:$root/wireshark/bioroute.lua" -T fields -E separator=/s -r "$@" 2>tshark.log
}

# The frames that node 1 of the chain 10.0.0.1 to 10.0.0.5 sent, without retransmissions.
sent() {
    local filter=$1
    shift
    dissect maras-chain-1-0.pcap -Y "wlan.ta == 00:00:00:00:00:02 && wlan.fc.retry == 0 && $filter" "$@"
}
expect 'its RREQ' '2 1 10.0.0.1 10.0.0.5' \
    "$(sent 'maras.type == 0x12' -e maras.hops -e maras.id -e maras.origin -e maras.target)"
expect 'its RREP' '10.0.0.1 RREP id=1 origin=10.0.0.1 target=10.0.0.5' \
    "$(sent 'maras.type == 0x13' -e ip.dst -e _ws.col.Info)"
expect 'its feedback' '4 10.0.0.1 10.0.0.5' \
    "$(sent 'maras.type == 0x14' -e maras.hops -e maras.source -e maras.destination | sort -u)"
expect 'its HELLOs' 'HELLO' "$(sent 'maras.type == 0x11' -e _ws.col.Info | sort -u)"
expect 'its data' '100 63' "$(sent 'udp.dstport == 9' -e ip.ttl | uniq -c | xargs)"

# The kinds of message in what node 0 heard, with BAD for any that tshark cannot read whole.
kinds() {
    local capture=$1-0-0.pcap
    dissect "$capture" -Y "$2" -e "$2.type" | sort -u | xargs -r printf '%d\n'
    dissect "$capture" -Y "$2 && (_ws.malformed || _ws.lua.error${3:+ || $3})" -e frame.number |
        sed 's/.*/BAD/'
}
expect "MARAS's messages" '17 18 19 20' "$(kinds maras maras maras.malformed | xargs)"
expect "MARAS 2007's messages" '81 82 84 85 86 87' "$(kinds maras-2007 maras2007 maras2007.malformed | xargs)"
expect "maras-plus's messages" '113 114 115 116 117' "$(kinds maras-plus marasplus marasplus.malformed | xargs)"
expect "MUDOR's messages" '97 98 99' "$(kinds mudor-as mudor mudor.malformed | xargs)"
expect "EARA's messages" '65 66 67 68 69 70 71' \
    "$(kinds eara eara eara.malformed | grep -v '^72$' | xargs)" # That one needs a local repair.
expect "SAHR's messages" '33 34' "$(kinds sahr sahr sahr.malformed | xargs)"
expect "AntHocNet's messages" '49 50 51 53 54' \
    "$(kinds anthocnet anthocnet anthocnet.malformed | grep -v '^5[25]$' | xargs)" # Those two are rare.
expect "AODV's messages, by Wireshark's own dissector" '1 2 3' "$(kinds aodv-std aodv | xargs)"
expect "AODV's first request" '10.0.0.1 10.0.0.4 1 0 1 1' \
    "$(dissect aodv-std-0-0.pcap -Y 'aodv.type == 1 && ip.src == 10.0.0.1' -e aodv.orig_ip \
        -e aodv.dest_ip -e aodv.rreq_id -e aodv.hopcount -e aodv.flags.rreq_destinationonly -e ip.ttl |
        awk 'NR == 1')"
