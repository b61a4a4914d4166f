//! The memory limits of Linux's control groups. Containers, systemd and Slurm set them at different depths, and a
//! process is held to those of its own group and of every group above it.

use std::fs;
use std::path::Path;

/// The least limit on this process, read from the file system under `root`.
pub fn memory_limit(root: &Path) -> Option<u64> {
    let memberships = fs::read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
    // A line is `id:controllers:group`, and version 2 names no controller.
    let group_of = |controller: &str| {
        let mut lines = memberships.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
        let line = lines.find(|(controllers, _)| controllers.split(',').any(|name| name == controller));
        Path::new(line.map_or("", |(_, group)| group.trim_start_matches('/')))
    };
    let places = [
        ("sys/fs/cgroup", group_of(""), "memory.max"),
        // Past this one the process is not killed, but slowed to a crawl.
        ("sys/fs/cgroup", group_of(""), "memory.high"),
        ("sys/fs/cgroup/memory", group_of("memory"), "memory.limit_in_bytes"),
    ];
    let files = places.into_iter().flat_map(|(mount, group, file)| {
        // In a container the mount may be the group itself, which is then found as the last ancestor.
        group.ancestors().map(move |ancestor| root.join(mount).join(ancestor).join(file))
    });
    files.filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok()).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn limit(memberships: &str, files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        let files = files.iter().map(|&(name, text)| (format!("sys/fs/cgroup/{name}"), text));
        for (name, text) in files.chain([("proc/self/cgroup".to_owned(), memberships)]) {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, format!("{text}\n")).unwrap();
        }
        memory_limit(root.path())
    }

    #[test]
    fn the_least_limit_of_all_enclosing_groups_counts() {
        let systemd = [
            ("user.slice/memory.max", "9000"),
            ("user.slice/a:b.scope/memory.max", "max"),
            ("user.slice/a:b.scope/memory.high", "7000"),
            ("system.slice/memory.max", "10"),
        ];
        assert_eq!(limit("0::/user.slice/a:b.scope", &systemd), Some(7000));
        assert_eq!(limit("0::/user.slice/other.scope", &systemd), Some(9000));
        assert_eq!(limit("0::/init.scope", &systemd), None);

        let slurm = [
            ("memory/memory.limit_in_bytes", "9223372036854771712"),
            ("memory/slurm/job_7/memory.limit_in_bytes", "4000"),
        ];
        assert_eq!(limit("9:cpu,cpuacct:/other\n4:memory:/slurm/job_7/step_0\n0::/", &slurm), Some(4000));
        assert_eq!(limit("4:memory:/docker/1f", &[("memory/memory.limit_in_bytes", "500")]), Some(500));
        assert_eq!(limit("", &[("memory.max", "600")]), Some(600));
    }
}
