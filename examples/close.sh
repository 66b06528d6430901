weir reconcile "$@" -t date --compare amount --holidays holidays.txt \
  --right-set 'order=it.text.match(/s-\d+/i)?.[0]' --right-set 'via=/paygate/i.test(it.name) ? "card" : null' \
  --key order --loose --match best --many right \
  --then --key via --between 1bd..2bd --match best --many left \
  --then --between 0..14cd --similar name --unique \
  --then --key order --loose
