"""Compiles the GPU layouts for NVIDIA and AMD, with no GPU. Run it for a table of registers."""

import os
import re
import subprocess
import sysconfig
import tempfile
from pathlib import Path
from typing import NamedTuple

GENERATED = Path(__file__).parents[2] / "build/generated"
PTXAS = Path(sysconfig.get_path("purelib")) / "nvidia/cuda_nvcc/bin/ptxas"
HELD = {
    "ITEMS": 16,
    "CLASSES": 1,
    "RANKS_EACH": 3,
    "LINKS": 3,
    "FURTHER_LINKS": 0,
    "OBSERVES": 0,
    "DEVICES": 1,
}
DEFAULTS = {
    "KIND": "network",
    "VECTOR_BYTES": 0,
    "LANE_BITS": 32,
    "LANE_USE": 0,
    "LOCAL_STATE": 1,
    "PROPOSALS": 0,
} | {f"HELD_{name}": 0 for name in HELD}
LAYOUTS = {
    "instance": {"GROUP_LANES": 32, "COOPERATIVE": 0},
    "device": {"GROUP_LANES": 8, "COOPERATIVE": 1},
}
KINDS = {
    "orthogonal": {},
    "lanes of seeds, state in global memory": {"LANE_USE": 1, "LOCAL_STATE": 0},
    "shared channels": {"PROPOSALS": 1},
    "shared channels, 64 bits": {"PROPOSALS": 1, "LANE_BITS": 64, "LOCAL_STATE": 0},
    "linear program": {"KIND": "program", "LANE_BITS": 64, "LOCAL_STATE": 0},
}
VARIANTS = {
    f"{layout}: {kind}": DEFAULTS | LAYOUTS[layout] | KINDS[kind]
    for layout in LAYOUTS
    for kind in KINDS
}
IN_REGISTERS = DEFAULTS | {f"HELD_{name}": value for name, value in HELD.items()}
IN_REGISTERS |= {"GROUP_LANES": 16, "COOPERATIVE": 1, "LOCAL_STATE": 0}
VARIANTS["device: in registers"] = IN_REGISTERS
VARIANTS["device: in registers, four each"] = IN_REGISTERS | {
    "GROUP_LANES": 1,
    "HELD_ITEMS": 256,
    "HELD_DEVICES": 4,
    "HELD_LINKS": 4,
}
VARIANTS["device: in registers, at the most"] = IN_REGISTERS | {
    "HELD_CLASSES": 2,
    "HELD_RANKS_EACH": 4,
    "HELD_LINKS": 6,
    "HELD_FURTHER_LINKS": 1,
    "HELD_OBSERVES": 1,
}


class Usage(NamedTuple):
    registers: int
    spilled_bytes: int


def _run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def _clang(defines, *flags):
    options = [f"-D{name}={value}" for name, value in defines.items() if name != "SOURCE"]
    source = defines.get("SOURCE") or GENERATED / f"{defines['KIND']}_kernel_source.cl"
    return _run("clang-15", "-x", "cl", "-cl-std=CL1.2", "-O3", "-S", *options, *flags, source)


def saved_variants(sweep, scratch, *flags):
    """The kernels that a GPU would be given for this sweep."""
    folder = Path(tempfile.mkdtemp(dir=scratch))
    short = [
        "--set=slots=1",
        "--set=warmup=0",
        "--set=record.theory=false",
        "--force",
        "--backend=opencl",
    ]
    command = [
        GENERATED.parent / "driftsweep",
        "run",
        sweep,
        "-o",
        folder / "out.h5",
        *short,
        *flags,
    ]
    subprocess.run(
        command,
        env=os.environ | {"DRIFTSWEEP_SAVE_KERNELS": str(folder)},
        check=True,
        capture_output=True,
    )
    return [{"SOURCE": source} for source in sorted(folder.glob("*.cl"))]


def _library(name):
    return ["-Xclang", "-mlink-builtin-bitcode", "-Xclang", f"/usr/lib/clc/{name}.bc"]


def compile_for_nvidia(defines, scratch):
    ptx = scratch / "kernels.ptx"
    _clang(
        defines,
        "--target=nvptx64--nvidiacl",
        "-march=sm_80",
        *_library("nvptx64--nvidiacl"),
        "-o",
        ptx,
    )
    report = _run(PTXAS, "-v", "-arch=sm_80", ptx, "-o", scratch / "kernels.cubin")
    pattern = r"entry function '(\w+)'.*?(\d+) bytes spill stores.*?Used (\d+) registers"
    return {
        name: Usage(int(used), int(spilled))
        for name, spilled, used in re.findall(pattern, report, re.S)
    }


def compile_for_amd(defines, scratch):
    target = [
        "--target=amdgcn-amd-amdhsa",
        "-mcpu=gfx90a",
        "-nogpulib",
        *_library("amdgcn--amdhsa"),
    ]
    _clang(defines, *target, "-o", scratch / "kernels.s")
    pattern = (
        r"\.name: +(\w+)\s+\.private_segment.*?\.vgpr_count: +(\d+)\s+\.vgpr_spill_count: +(\d+)"
    )
    found = re.findall(pattern, (scratch / "kernels.s").read_text(), re.S)
    return {name: Usage(int(used), 4 * int(spilled)) for name, used, spilled in found}


def main():
    print("| layout and sweep | sm_80 registers | gfx90a vector registers | spilled bytes |")
    print("|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        for name, defines in VARIANTS.items():
            targets = [
                build(defines, Path(scratch)) for build in (compile_for_nvidia, compile_for_amd)
            ]
            registers = [" / ".join(str(own[k].registers) for k in sorted(own)) for own in targets]
            spilled = sum(usage.spilled_bytes for own in targets for usage in own.values())
            print(f"| {name} | {' | '.join(registers)} | {spilled} |")


if __name__ == "__main__":
    main()
