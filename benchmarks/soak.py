"""Ten minutes of load with a reload every ten seconds, and the server's memory each minute."""

import signal
import subprocess
import sys
import time

from harness import PROGRAM, Server

MINUTES = 10
RELOADS_A_MINUTE = 6
RATE = 500


def main(files: list[str]) -> None:
    with Server() as server:
        flags = ["--target", server.address, "--rate", str(RATE), "--duration", str(60 * MINUTES)]
        with subprocess.Popen([PROGRAM, "load", *flags, "-f", *files], stderr=subprocess.DEVNULL):
            for minute in range(1, MINUTES + 1):
                for _ in range(RELOADS_A_MINUTE):
                    server.process.send_signal(signal.SIGHUP)
                    time.sleep(60 / RELOADS_A_MINUTE)
                print(f"minute {minute}: {server.memory('VmRSS'):.0f} MiB", flush=True)
        reloads = server.metric('lastmile_reloads_total{result="ok"')
        print(f"{reloads:.0f} reloads, peak {server.memory('VmHWM'):.0f} MiB")


if __name__ == "__main__":
    main(sys.argv[1:])
