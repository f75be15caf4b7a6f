"""One worker machine for a Cluster: containerd, a kubelet, kube-proxy, DNS and local volumes.

It mounts over system folders, so it runs only in the namespaces of tests/deploy/kubernetes.
"""

import hashlib
import io
import json
import os
import signal
import tarfile
from pathlib import Path

from deploy.cluster import Cluster

NAME = "edge-1"
ADDRESS = "10.99.0.1"
CGROUP = os.environ.get("TREESOLVE_CGROUP", "")
SOCKET = "/run/containerd/containerd.sock"
PAUSE = "localhost/pause:1"


def isolate(cluster: Cluster) -> None:
    assert os.getpid() == 1, "this must run in namespaces of its own"
    for folder in ("/run", "/var/lib", "/var/log"):
        cluster.succeed("mount", "-t", "tmpfs", "tmpfs", folder)
    # A kubelet sets these for the whole machine, so it gets copies.
    tunables = ["vm/overcommit_memory", "vm/panic_on_oom", "kernel/panic", "kernel/panic_on_oops"]
    for name in [*tunables, "kernel/keys/root_maxkeys", "kernel/keys/root_maxbytes"]:
        real, copy = Path("/proc/sys", name), cluster.folder / name.replace("/", ".")
        if real.exists():
            copy.write_text(real.read_text())
            cluster.succeed("mount", "--bind", copy, real)
    cluster.succeed("mount", "--make-rshared", "/")
    cluster.succeed("ip", "link", "set", "lo", "up")
    cluster.succeed("ip", "link", "add", "uplink", "type", "veth", "peer", "name", "nowhere")
    cluster.succeed("ip", "address", "add", f"{ADDRESS}/24", "dev", "uplink")
    for link in ("uplink", "nowhere"):
        cluster.succeed("ip", "link", "set", link, "up")
    cluster.succeed("ip", "route", "add", "default", "dev", "uplink")


def _tar(files: dict[str, bytes]) -> bytes:
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name, contents in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mode = len(contents), 0o755
            tar.addfile(entry, io.BytesIO(contents))
    return archive.getvalue()


def _pause_image(cluster: Cluster) -> Path:
    """The container that holds a pod's namespaces, which would otherwise come from a registry."""
    source = "#include <unistd.h>\nint main(void) { for (;;) pause(); }\n"
    cluster.succeed("cc", "-static", "-x", "c", "-o", "pause", "-", text=source)
    layer = _tar({"pause": (cluster.folder / "pause").read_bytes()})
    config = {
        "architecture": cluster.succeed("dpkg-architecture", "-qDEB_HOST_ARCH").strip(),
        "os": "linux",
        "config": {"Entrypoint": ["/pause"]},
        "rootfs": {"type": "layers", "diff_ids": [f"sha256:{hashlib.sha256(layer).hexdigest()}"]},
    }
    manifest = [{"Config": "config.json", "RepoTags": [PAUSE], "Layers": ["layer.tar"]}]
    files = {
        "layer.tar": layer,
        "config.json": json.dumps(config).encode(),
        "manifest.json": json.dumps(manifest).encode(),
    }
    (cluster.folder / "pause.tar").write_bytes(_tar(files))
    return cluster.folder / "pause.tar"


def _start_containerd(cluster: Cluster) -> None:
    folder = cluster.folder
    (folder / "cni").mkdir()
    ipam = {"type": "host-local", "subnet": "10.98.0.0/24", "routes": [{"dst": "0.0.0.0/0"}]}
    network = {"cniVersion": "0.4.0", "name": "pods", "plugins": [{"type": "ptp", "ipam": ipam}]}
    (folder / "cni/pods.conflist").write_text(json.dumps(network))
    (folder / "containerd.toml").write_text(f"""version = 2
root = "{folder}/containerd"
disabled_plugins = ["io.containerd.internal.v1.opt"]
[plugins."io.containerd.grpc.v1.cri"]
sandbox_image = "{PAUSE}"
restrict_oom_score_adj = true
disable_apparmor = true
cni = {{bin_dir = "/usr/lib/cni", conf_dir = "{folder}/cni"}}
""")
    cluster.start("containerd", "--config", "containerd.toml")
    cluster.eventually(Path(SOCKET).exists)
    for image in (_pause_image(cluster), os.environ["TREESOLVE_IMAGE_FILE"]):
        cluster.succeed("ctr", "--address", SOCKET, "-n", "k8s.io", "images", "import", image)


def _add_volumes(cluster: Cluster, count: int) -> None:
    here = {"key": "kubernetes.io/hostname", "operator": "In", "values": [NAME]}
    volumes = []
    for i in range(count):
        path = cluster.folder / f"volume-{i}"
        path.mkdir()
        spec = {
            "capacity": {"storage": "1Gi"},
            "accessModes": ["ReadWriteOnce"],
            "local": {"path": str(path)},
            "nodeAffinity": {"required": {"nodeSelectorTerms": [{"matchExpressions": [here]}]}},
        }
        head = {"apiVersion": "v1", "kind": "PersistentVolume", "metadata": {"name": path.name}}
        volumes.append(json.dumps(head | {"spec": spec}))
    cluster.succeed("kubectl", "create", "-f", "-", text="\n".join(volumes))


def start_machine(cluster: Cluster) -> None:
    _start_containerd(cluster)
    kubelet = {
        "apiVersion": "kubelet.config.k8s.io/v1beta1",
        "kind": "KubeletConfiguration",
        "containerRuntimeEndpoint": f"unix://{SOCKET}",
        "address": ADDRESS,
        "authentication": {"anonymous": {"enabled": True}, "webhook": {"enabled": False}},
        "authorization": {"mode": "AlwaysAllow"},
        "cgroupRoot": CGROUP,
        "clusterDNS": [ADDRESS],
        "clusterDomain": "cluster.local",
        "resolvConf": "",
        "syncFrequency": "3s",
        "oomScoreAdj": 0,
        "failSwapOn": False,
        "makeIPTablesUtilChains": False,
        "evictionHard": {"memory.available": "10Mi"},
        "imageGCHighThresholdPercent": 100,
        "volumePluginDir": str(cluster.folder / "plugins"),
    }
    (cluster.folder / "kubelet.json").write_text(json.dumps(kubelet))
    member = [f"--kubeconfig={cluster.config}", f"--hostname-override={NAME}"]
    cluster.start("kubelet", *member, "--config=kubelet.json", f"--node-ip={ADDRESS}")
    cluster.start_controller("kube-scheduler")
    cluster.eventually(lambda: cluster.get("default", "nodes"))
    cluster.start(
        *("kube-proxy", *member, "--proxy-mode=nftables"),
        *("--conntrack-max-per-core=0", "--oom-score-adj=0"),
    )
    (cluster.folder / "hosts").touch()
    cluster.start(
        *("dnsmasq", "--no-daemon", "--conf-file=/dev/null", "--no-resolv", "--no-hosts"),
        *("--local=/#/", f"--addn-hosts={cluster.folder}/hosts", f"--listen-address={ADDRESS}"),
    )
    _add_volumes(cluster, 30)


def publish_services(cluster: Cluster, namespace: str) -> None:
    """Gives the Services the names that a cluster's DNS would."""
    with (cluster.folder / "hosts").open("a") as hosts:
        for name, service in cluster.get(namespace, "services").items():
            print(service["spec"]["clusterIP"], f"{name}.{namespace}.svc.cluster.local", file=hosts)
    cluster.signal("dnsmasq", signal.SIGHUP)
