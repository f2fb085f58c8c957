# Usage: sh watch.sh PROCESS_GROUP FOLDER...
# Tidies up after a recloom that was killed. Standard input closes when recloom dies, however it dies.
group=$1
shift
read -r _

kill -s TERM -- "-$group"
for _ in 1 2 3 4 5; do
  kill -s 0 -- "-$group" || break
  sleep 1
done
kill -s KILL -- "-$group"
rm -rf -- "$@"
