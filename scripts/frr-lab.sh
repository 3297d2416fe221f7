#!/bin/bash
# Starts eight FRR routers, each in a network namespace that is joined only to the others, and saves what one of them
# knows into FOLDER. Needs root, and Debian's frr and iproute2. LAB is one of:
#   example  Bandwidths, and equal metrics. It is the network of examples/routers/.
#   flat     Unequal and one-way metrics, and an overloaded router. It made test/frr/flat/.
#   areas    The same, with a second area and level. It made test/frr/areas/.
# The last two also save the kernels' next hops, intact and after each failure, which takes some minutes.
set -euo pipefail
lab=${1:?usage: frr-lab.sh example|flat|areas FOLDER}
out=${2:?usage: frr-lab.sh example|flat|areas FOLDER}
routers=(osl-core1 osl-core2 osl-edge1 sto-core1 sto-edge1 cph-core1 hel-core1 hel-edge1-peering)

# A wire is two routers, Gbps, the metric each way and the area. The first three routers also share a LAN, in area 0,
# with Gbps and a metric each. Area 1 is IS-IS's level 1.
if [ "$lab" = example ]; then
  wires=("0 3 100" "0 3 100" "1 5 100" "3 4 40" "3 5 100" "3 6 100" "5 6 10" "6 7 40")
  lan=(100 100 40)
  viewer=0 overloaded=
else
  area=$([ "$lab" = areas ] && echo 1 || echo 0)
  wires=("0 3 100 10 10" "0 3 100 40 40" "1 5 100 10 10" "3 5 100 5 5" "3 6 100 15 15" "5 6 10 5 5" "2 6 10 60 25"
    "3 4 40 10 30 $area" "4 7 40 15 40 $area" "6 7 40 10 10 $area")
  lan=("100 10" "100 20" "40 5")
  viewer=3 overloaded=5
fi

work=$(mktemp -d)
chmod 755 "$work"
space() { echo "frr-lab-$$-$1"; }
stop() {
  cat "$work"/*/*.pid 2>/dev/null | xargs -r kill
  for n in "${!routers[@]}" lan; do ip netns del "$(space "$n")" || true; done
  rm -rf "$work"
}
trap stop EXIT
configure() { printf '%s\n' "${@:3}" >>"$work/$1/$2.conf"; }

for n in "${!routers[@]}" lan; do ip netns add "$(space "$n")"; done
for n in "${!routers[@]}"; do
  mkdir "$work/$n"
  for daemon in zebra isisd ospfd; do configure "$n" "$daemon" "hostname ${routers[n]}"; done
  # The kernel drops a next hop from its groups when a link goes down, and FRR 8.4 does not put it back.
  configure "$n" zebra "no zebra nexthop kernel enable"
done

# Each router's interfaces and areas, and the router behind each address.
declare -A ports areas owners
# Router, interface, address, Gbps, metric and area.
port() {
  local level=$([ "$6" = 0 ] && echo level-2-only || echo level-1)
  ip -n "$(space "$1")" address add "$3" dev "$2"
  ip -n "$(space "$1")" link set dev "$2" up
  ports[$1]+=" $2" areas[$1]+=$6
  [ "$lab" != example ] || configure "$1" zebra "interface $2" " link-params" "  enable" "  max-bw $(($4 * 125000000))"
  configure "$1" isisd "interface $2" " ip router isis CORE" " isis circuit-type $level" " isis metric $5" \
    " isis hello-interval 1" " isis hello-multiplier 4" " isis csnp-interval 2"
  configure "$1" ospfd "interface $2" " ip ospf area $6" " ip ospf cost $5" " ip ospf hello-interval 1" \
    " ip ospf dead-interval 4" " ip ospf retransmit-interval 2"
  if [ "$2" = lan ]; then owners[${3%/*}]="L$1"; else
    owners[${3%/*}]=$1
    configure "$1" isisd " isis network point-to-point"
    configure "$1" ospfd " ip ospf network point-to-point"
  fi
}
for k in "${!wires[@]}"; do
  read -r a b speed metric back area <<<"${wires[k]}"
  ip link add name "eth$k" netns "$(space "$a")" type veth peer name "eth$k" netns "$(space "$b")"
  port "$a" "eth$k" "198.51.100.$((4 * k + 1))/30" "$speed" "${metric:-10}" "${area:-0}"
  port "$b" "eth$k" "198.51.100.$((4 * k + 2))/30" "$speed" "${back:-10}" "${area:-0}"
done
ip -n "$(space lan)" link add name switch up type bridge
for n in "${!lan[@]}"; do
  read -r speed metric <<<"${lan[n]}"
  ip link add name lan netns "$(space "$n")" type veth peer name "port$n" netns "$(space lan)"
  ip -n "$(space lan)" link set dev "port$n" master switch up
  port "$n" lan "203.0.113.$((n + 1))/24" "$speed" "${metric:-10}" 0
done

# The kernel keeps one route to an address, so each protocol is given an address of its own on each router.
declare -A loopback=([ospf]=192.0.2.%d [isis]=192.0.2.10%d)
for n in "${!routers[@]}"; do
  id=192.0.2.$((n + 1))
  for format in "${loopback[@]}"; do ip -n "$(space "$n")" address add "$(printf "$format" $((n + 1)))/32" dev lo; done
  ip -n "$(space "$n")" link set lo up
  case ${areas[$n]} in
    *0*1* | *1*0*) type=level-1-2 net=2 area=0 ;;
    *1*) type=level-1 net=2 area=1 ;;
    *) type=level-2-only net=1 area=0 ;;
  esac
  configure "$n" isisd "interface lo" " ip router isis CORE" " isis passive" "router isis CORE" " is-type $type" \
    " lsp-gen-interval 1" " spf-interval 1" " net 49.000$net.0000.0000.000$((n + 1)).00"
  configure "$n" ospfd "interface lo" " ip ospf area $area $id" "router ospf" " ospf router-id $id" \
    " timers throttle spf 0 50 500" " timers throttle lsa all 0" " timers lsa min-arrival 0"
  [ "$lab" != example ] || configure "$n" ospfd " capability opaque" " mpls-te on" " mpls-te router-address $id"
  if [ "$n" = "$overloaded" ]; then
    configure "$n" isisd " set-overload-bit"
    configure "$n" ospfd " max-metric router-lsa administrative"
  fi
done

chown -R frr:frr "$work"/*
for n in "${!routers[@]}"; do
  for daemon in zebra isisd ospfd; do
    ip netns exec "$(space "$n")" "/usr/lib/frr/$daemon" -d -P 0 -f "$work/$n/$daemon.conf" \
      -i "$work/$n/$daemon.pid" -z "$work/$n/zserv.api" --vty_socket "$work/$n"
  done
done
# IS-IS gives no bandwidth for a link whose neighbour answers while FRR is still starting, so this comes later.
sleep 20
[ "$lab" != example ] || for n in "${!routers[@]}"; do
  vtysh --vty_socket "$work/$n" -d isisd -c configure -c "router isis CORE" -c "mpls-te on" \
    -c "mpls-te router-address 192.0.2.$((n + 1))"
done
sleep 60

show() {
  for command in "$@"; do
    echo "${routers[viewer]}# $command"
    vtysh --vty_socket "$work/$viewer" -c "$command"
  done
  echo "${routers[viewer]}#"
}
mkdir -p "$out"
show "show isis hostname" "show isis database detail" >"$out/isis.txt"
if [ "$lab" = example ]; then
  show "show ip ospf database "{router,network,opaque-area} >"$out/ospf.txt"
  show "show ip ospf database "{router,network}" json" >"$out/ospf-json.txt"
  exit
fi
show "show ip ospf database "{router,network} >"$out/ospf.txt"

# A line for each protocol. For each router, between bars, it has the next hops to each router: 3 is router 3, L3 is
# router 3 across the LAN, 3,4 is both, and a dash is none.
next_hops() {
  for protocol in isis ospf; do
    printf '%s' "$protocol"
    for n in "${!routers[@]}"; do
      local -A table=()
      while read -r prefix route; do
        for word in $route; do [ -z "${owners[$word]:-}" ] || table[$prefix]+=",${owners[$word]}"; done
      done < <(ip -n "$(space "$n")" -oneline route show proto "$protocol")
      printf ' |'
      for target in "${!routers[@]}"; do
        printf -v prefix "${loopback[$protocol]}" $((target + 1))
        hops=${table[$prefix]:-${table[default]:-,-}}
        [ "$n" != "$target" ] || hops=,-
        hops=${hops#,}
        [[ $hops != *,* ]] || hops=$(tr , '\n' <<<"$hops" | sort -u | paste -sd,)
        printf ' %s' "$hops"
      done
    done
    echo
  done
}
# Prints the next hops once they have stood still for longer than it takes to miss a neighbour.
settled() {
  local before= now
  for _ in {1..20}; do
    now=$(next_hops)
    [ "$now" != "$before" ] || { echo "$now" && return; }
    before=$now
    sleep 7
  done
  echo "The routes do not settle." >&2
  return 1
}
# The failure's name, a router, and the interfaces that it loses.
fail() {
  for name in "${@:3}"; do ip -n "$(space "$2")" link set dev "$name" down; done
  settled | sed "s/^/$1: /"
  for name in "${@:3}"; do ip -n "$(space "$2")" link set dev "$name" up; done
  for _ in {1..10}; do [ "$(settled)" != "$intact" ] || return 0; done
  echo "The routes do not come back after $1:" >&2
  diff <(echo "$intact") <(next_hops) >&2
  return 1
}
intact=$(settled)
{
  sed "s/^/intact: /" <<<"$intact"
  for k in "${!wires[@]}"; do
    read -r a b _ <<<"${wires[k]}"
    fail "link $a-$b" "$a" "eth$k"
  done
  for n in "${!lan[@]}"; do fail "link $n-LAN" "$n" lan; done
  fail "the LAN" lan switch
  for n in "${!routers[@]}"; do fail "router $n" "$n" ${ports[$n]}; done
} >"$out/next-hops.txt"
