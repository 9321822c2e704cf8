//! The memory limit that Linux's control groups put on this process, in version 1 or version 2.
//!
//! `/proc/self/cgroup` names the process's group in each hierarchy, and `/proc/self/mountinfo` says
//! where each hierarchy can be read. A limit binds every group below its own, so the answer is the
//! least on the way from our group up to the top of the mount. A file that is missing or that holds
//! no number, such as the `max` of version 2, sets no limit.

use std::fs;
use std::path::{Component, Path, PathBuf};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

/// A place where a hierarchy that can limit memory is mounted.
struct Mount {
    version: Version,
    /// The group that the folder shows. In a container it is often not the top of the hierarchy.
    top: PathBuf,
    folder: PathBuf,
}

/// In bytes. `root` is the folder that holds `proc` and `sys`, which is `/` except in tests.
pub fn memory_limit(root: &Path) -> Option<usize> {
    let groups = read(&root.join("proc/self/cgroup"));
    let mut mounts: Vec<Mount> = read(&root.join("proc/self/mountinfo"))
        .lines()
        .filter_map(Mount::parse)
        .collect();
    if mounts.is_empty() {
        // A sandbox may hide the list, and still show its group in the usual place.
        mounts.push(Mount {
            version: Version::Two,
            top: "/".into(),
            folder: "/sys/fs/cgroup".into(),
        });
    }
    mounts
        .iter()
        .filter_map(|mount| mount.limit(root, &groups))
        .min()
}

impl Mount {
    /// Reads a line such as `36 25 0:31 /top /folder rw shared:9 - cgroup none rw,memory`.
    fn parse(line: &str) -> Option<Self> {
        let (place, system) = line.split_once(" - ")?;
        let system: Vec<&str> = system.split(' ').collect();
        let version = match system[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if includes_memory(options) => Version::One,
            _ => return None,
        };
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Self {
            version,
            top: paths.next()?,
            folder: paths.next()?,
        })
    }

    fn limit(&self, root: &Path, groups: &str) -> Option<usize> {
        let folder = root.join(self.folder.strip_prefix("/").ok()?);
        let file = match self.version {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        };
        // If our group is not to be seen under this mount, only the top of the mount is read.
        let own = self.own_group(groups).unwrap_or(Path::new(""));
        own.ancestors()
            .filter_map(|group| read(&folder.join(group).join(file)).trim().parse().ok())
            .min()
    }

    /// The path of our group below the mount's top. Each line is `number:controllers:path`, and
    /// that of version 2 names no controllers.
    fn own_group<'a>(&self, groups: &'a str) -> Option<&'a Path> {
        let path = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            let is_this_hierarchy = match self.version {
                Version::One => includes_memory(controllers),
                Version::Two => controllers.is_empty(),
            };
            is_this_hierarchy.then_some(path)
        })?;
        let below = Path::new(path).strip_prefix(&self.top).ok()?;
        let leaves_mount = below.components().any(|part| part == Component::ParentDir);
        (!leaves_mount).then_some(below)
    }
}

fn includes_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

/// The list of mounts writes these four characters in octal.
fn unescape(path: &str) -> PathBuf {
    path.replace("\\040", " ")
        .replace("\\011", "\t")
        .replace("\\012", "\n")
        .replace("\\134", "\\")
        .into()
}

fn read(path: &Path) -> String {
    String::from_utf8_lossy(&fs::read(path).unwrap_or_default()).into_owned()
}

#[cfg(test)]
mod tests {
    use super::memory_limit;
    use std::fs;

    const UNIFIED: &str = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n\
                           30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

    /// The limit on a machine whose `/sys/fs/cgroup` has these files.
    fn limit(groups: &str, mounts: &str, files: &[(&str, &str)]) -> Option<usize> {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        write("proc/self/cgroup", groups);
        write("proc/self/mountinfo", mounts);
        for (name, text) in files {
            write(&format!("sys/fs/cgroup/{name}"), text);
        }
        memory_limit(root.path())
    }

    #[test]
    fn the_least_limit_above_a_nested_group_counts() {
        let files = [
            ("users/memory.max", "9000\n"),
            ("users/ann/memory.max", "5000\n"),
            ("users/ann/job:1/memory.max", "max\n"),
            ("users/ann/job:2/memory.max", "4000\n"),
            ("users/bob/memory.max", "1000\n"),
        ];
        assert_eq!(limit("0::/users/ann/job:1\n", UNIFIED, &files), Some(5000));
        assert_eq!(limit("0::/users/ann/job:2\n", UNIFIED, &files), Some(4000));
        assert_eq!(limit("0::/\n", UNIFIED, &files), None);
    }

    #[test]
    fn version_one_is_read_from_the_hierarchy_that_controls_memory() {
        let groups = "5:cpu,cpuacct:/other\n4:blkio,memory:/batch/job\n0::/other\n";
        let mounts = "31 22 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n\
                      32 22 0:28 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu,cpuacct\n\
                      33 22 0:29 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,blkio,memory\n";
        let files = [
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/batch/memory.limit_in_bytes", "7000\n"),
            ("memory/batch/job/memory.limit_in_bytes", "8000\n"),
            ("memory/other/memory.limit_in_bytes", "1000\n"),
        ];
        assert_eq!(limit(groups, mounts, &files), Some(7000));
    }

    #[test]
    fn a_container_sees_only_its_own_part_of_the_hierarchy() {
        let mounts = "33 22 0:29 /my\\040box /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n";
        let files = [
            ("memory/memory.limit_in_bytes", "6000\n"),
            ("memory/job/memory.limit_in_bytes", "3000\n"),
        ];
        assert_eq!(limit("4:memory:/my box\n", mounts, &files), Some(6000));
        assert_eq!(limit("4:memory:/my box/job\n", mounts, &files), Some(3000));
        assert_eq!(limit("4:memory:/job\n", mounts, &files), Some(6000));
    }

    #[test]
    fn missing_or_strange_files_are_passed_over() {
        assert_eq!(limit("", "", &[]), None);
        assert_eq!(limit("", "", &[("memory.max", "2000\n")]), Some(2000));
        assert_eq!(limit("?\n", "- - -\n", &[("memory.max", "much")]), None);
        let outside = [("../beside/memory.max", "1000\n"), ("memory.max", "max\n")];
        assert_eq!(limit("0::/../beside\n", UNIFIED, &outside), None);
    }
}
