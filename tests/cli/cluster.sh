# A Slurm cluster of one node, in the current folder. It runs in namespaces of its own, with no network
# but 127.0.0.1, and ends with them when its input is closed. Its user is not root, since Slurm as
# root insists on dropping groups, which a user namespace forbids.
set -eu
export PATH="$PATH:/usr/sbin:/sbin"
ip link set lo up
# With no address but 127.0.0.1, the C library takes IPv4 to be absent.
ip address add 127.0.0.2/8 dev lo
here=$PWD/cluster
mkdir -m 755 "$here" "$here/state" "$here/spool"
chmod 755 .
head -c 128 /dev/urandom >"$here/munge.key"
chmod 600 "$here/munge.key"
munged --foreground --force --key-file="$here/munge.key" --socket="$here/munge" --pid-file="$here/munge.pid" \
    --seed-file="$here/munge.seed" >"$here/munge.log" 2>&1 &
until [ -S "$here/munge" ]; do sleep 0.05; done

cat >"$here/slurm.conf" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
AuthInfo=socket=$here/munge
StateSaveLocation=$here/state
SlurmdSpoolDir=$here/spool
SlurmctldPidFile=$here/slurmctld.pid
SlurmdPidFile=$here/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
MaxArraySize=3
NodeName=node NodeAddr=127.0.0.1 NodeHostname=localhost CPUs=4 State=UNKNOWN
PartitionName=main Nodes=node Default=YES State=UP
END
export SLURM_CONF="$here/slurm.conf"
slurmctld -D >"$here/slurmctld.log" 2>&1 &
slurmd -D -N node >"$here/slurmd.log" 2>&1 &
cat >/dev/null
