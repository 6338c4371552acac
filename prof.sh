z=$1; i=$2; n=$3; shift 3
for q in "$@"; do perf record -o p.data ./$z $i $n "$q" 2>/dev/null; perf report -i p.data --stdio 2>/dev/null | grep -v '^#' | head -${N:-12} | sed 's|github.com/xpathlite/xpathlite/||; s/ \+/ /g' | cut -c1-110; done
