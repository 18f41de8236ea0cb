//! `--slurm`, against a real Slurm of one node that runs for the length of the test.

use std::fs;
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

use crate::common::*;

struct Cluster {
    daemons: Vec<Child>,
    folder: TempDir,
}

fn output(program: &str, argument: &str) -> String {
    let output = Command::new(program).arg(argument).output().unwrap();
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

impl Cluster {
    fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let path = folder.path().display().to_string();
        let set_mode =
            |path: &Path, mode| fs::set_permissions(path, fs::Permissions::from_mode(mode));
        set_mode(folder.path(), 0o755).unwrap();
        let key = folder.path().join("key");
        fs::write(&key, [7; 64])
            .and_then(|()| set_mode(&key, 0o600))
            .unwrap();
        let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
        let [control_port, node_port] = listeners.map(|l| l.local_addr().unwrap().port());
        let user = output("id", "-un");
        let config = format!(
            "ClusterName=test\nSlurmctldHost=localhost(127.0.0.1)\n\
             SlurmctldPort={control_port}\nSlurmdPort={node_port}\n\
             SlurmUser={user}\nSlurmdUser={user}\nAuthInfo=socket={path}/munge\n\
             StateSaveLocation={path}/state\nSlurmdSpoolDir={path}/spool\n\
             SlurmctldPidFile={path}/control.pid\nSlurmdPidFile={path}/node.pid\n\
             ProctrackType=proctrack/linuxproc\nTaskPlugin=task/none\nMailProg=/bin/true\n\
             SelectType=select/cons_tres\nSelectTypeParameters=CR_CPU\nMaxArraySize=3\n\
             SchedulerParameters=batch_sched_delay=0,sched_interval=1\n\
             CommunicationParameters=NoCtldInAddrAny,NoInAddrAny\n\
             SlurmdParameters=config_overrides\n\
             NodeName=localhost NodeAddr=127.0.0.1 CPUs=2\n\
             PartitionName=small Nodes=localhost State=UP\n"
        );
        fs::write(folder.path().join("slurm.conf"), config).unwrap();
        let mut cluster = Self {
            daemons: Vec::new(),
            folder,
        };
        cluster.launch(&format!(
            "munged --foreground --force --socket={path}/munge --key-file={path}/key \
             --pid-file={path}/munge.pid --seed-file={path}/seed"
        ));
        wait_until(|| cluster.folder.path().join("munge").exists());
        cluster.launch("slurmctld -D");
        cluster.launch("slurmd -D -N localhost");
        cluster
    }

    fn launch(&mut self, line: &str) {
        let words: Vec<_> = line.split_whitespace().collect();
        let mut command = Command::new(Path::new("/usr/sbin").join(words[0]));
        command
            .args(&words[1..])
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        let child = command
            .env("SLURM_CONF", self.folder.path().join("slurm.conf"))
            .spawn();
        self.daemons
            .push(child.expect("`./dev test` installs Slurm"));
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        for daemon in self.daemons.iter_mut().rev() {
            kill("TERM", daemon.id());
            daemon.wait().unwrap();
        }
    }
}

#[test]
fn slurm_gives_the_same_rows_as_a_local_campaign() {
    let cluster = Cluster::start();
    let (mut desk, local) = (Desk::new(SMALL), Desk::new(SMALL));
    desk.environment = vec![("SLURM_CONF", cluster.folder.path().join("slurm.conf"))];
    let slurm = |program, args: &[&str]| Reply::of(desk.spawn(program, args)).out;
    wait_until(|| slurm("sinfo", &["-h", "-o", "%T"]).trim() == "idle");

    desk.run("--runs 1").exits(0);
    desk.run("--runs 3 --slurm -- --partition=absent")
        .exits(2)
        .says("invalid partition");
    let options = "--runs 3 --slurm -- --partition=small --hold";
    desk.run(options)
        .exits(0)
        .says("Submitted 3 runs")
        .says("Submitted 1 runs");
    desk.run(options)
        .exits(0)
        .says("4 are in Slurm's queue already");
    assert_eq!(slurm("squeue", &["-h", "--array"]).lines().count(), 4);

    for job in slurm("squeue", &["-h", "-o", "%F"]).lines() {
        slurm("scontrol", &["release", job]);
    }
    wait_until(|| slurm("squeue", &["-h"]).is_empty());
    desk.bioroute("report out").exits(0);
    local.run("--runs 3").exits(0);
    assert_eq!(desk.rows().len(), 6);
    assert_eq!(desk.rows(), local.rows());
}
