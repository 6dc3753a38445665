"""Repairs an Excel formula over gRPC. Usage: repair.py HOST:PORT FORMULA

First make the messages: protoc -I proto --python_out . lastmile/v1/repair.proto
"""

import json
import os
import sys

import grpc
from lastmile.v1 import repair_pb2

RETRY_POLICY = {
    "maxAttempts": 5,
    "initialBackoff": "0.1s",
    "maxBackoff": "1s",
    "backoffMultiplier": 2,
    "retryableStatusCodes": ["UNAVAILABLE", "RESOURCE_EXHAUSTED"],
}
SERVICE_CONFIG = {
    "loadBalancingConfig": [{"round_robin": {}}],
    "methodConfig": [
        {"name": [{"service": "lastmile.v1.RepairService"}], "retryPolicy": RETRY_POLICY}
    ],
}


def apply_edits(formula: str, edits: list[repair_pb2.Edit]) -> str:
    # From the right, so that the earlier spans stay true.
    for edit in reversed(edits):
        formula = formula[: edit.span.start] + edit.replacement + formula[edit.span.end :]
    return formula


def main(target: str, formula: str) -> None:
    options = [("grpc.service_config", json.dumps(SERVICE_CONFIG))]
    token = os.environ.get("LASTMILE_TOKEN")
    with grpc.insecure_channel(target, options) as channel:
        repair = channel.unary_unary(
            "/lastmile.v1.RepairService/Repair",
            repair_pb2.RepairRequest.SerializeToString,
            repair_pb2.RepairResponse.FromString,
        )
        # Python's strings count code points.
        request = repair_pb2.RepairRequest(
            language="excel", formula=formula, offset_unit=repair_pb2.OFFSET_UNIT_CODE_POINT
        )
        metadata = [("authorization", f"Bearer {token}")] if token else []
        response = repair(request, timeout=2, metadata=metadata)
    # Only a safe repair is applied unasked. An editor would offer the others.
    safe = [candidate for candidate in response.candidates if candidate.safe]
    print(apply_edits(formula, safe[0].edits if safe else []))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
