"""Checks files over gRPC, and writes those that were fixed into a folder, under their full paths.

Usage: check_files.py HOST:PORT FOLDER FILE...

First make the messages: protoc -I proto --python_out . lastmile/v1/repair.proto
"""

import sys
from pathlib import Path

import grpc
from lastmile.v1 import repair_pb2


def main(target: str, folder: str, *names: str) -> int:
    # Fixed files come back whole, and may pass gRPC's usual limit of 4 MiB.
    with grpc.insecure_channel(target, [("grpc.max_receive_message_length", 64 << 20)]) as channel:
        check = channel.unary_unary(
            "/lastmile.v1.RepairService/CheckFiles",
            repair_pb2.CheckFilesRequest.SerializeToString,
            repair_pb2.CheckFilesResponse.FromString,
        )
        files = [repair_pb2.File(name=name, content=Path(name).read_bytes()) for name in names]
        response = check(repair_pb2.CheckFilesRequest(files=files, fix=True), timeout=60)
    for file in response.fixed:
        copy = Path(folder, *Path(file.name).resolve().parts[1:])
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(file.content)
    changed = {file.name for file in response.fixed}
    left = [*response.remaining, *(each for each in response.problems if each.path not in changed)]
    for problem in left:
        print(f"{problem.path} {problem.place}: {problem.message}")
    # A file that was not checked has no problems, and must not pass for a clean one.
    for error in response.errors:
        print(f"{error.name}: {error.message}")
    has_errors = any(problem.severity == repair_pb2.SEVERITY_ERROR for problem in left)
    return 1 if response.errors or has_errors else 0


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    sys.exit(main(*sys.argv[1:]))
