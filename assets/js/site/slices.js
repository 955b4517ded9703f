// The browser's half of running jobs in slices. See dashboard/hosts/site/inside/slices.py.

const CAN_PAUSE = "Suspending" in WebAssembly;
const SLICE = CAN_PAUSE ? 6 : 15;
// Without pausing, a job that starts between two moves of a drag would only be abandoned.
const QUIET = CAN_PAUSE ? 0 : 40;

let token = null;

/** The page revokes this address when it sends its next event, which a busy worker can notice. */
export function watch(address) {
  token = address;
}

function eventWaits() {
  if (token === null) return false;
  try {
    const request = new XMLHttpRequest();
    request.open("GET", token, false);
    request.send();
    if (request.status === 200) return false;
  } catch {
    // Revoked.
  }
  token = null;
  return true;
}

// Timers are slowed in a tab that is out of sight, and messages are not.
const channel = new MessageChannel();
const paused = [];
channel.port1.onmessage = () => paused.shift()();

function pause() {
  channel.port2.postMessage(null);
  return new Promise((resume) => paused.push(resume));
}

/** What Python needs to slice jobs. `runNext` gives the Python function that runs one. */
export function slicing(python, runNext) {
  let signal = 0;
  let due = 0;
  // Python reads this every few instructions, where it expects memory shared with another thread.
  const timer = {
    get 0() {
      if (performance.now() < due) return 0;
      due = performance.now() + SLICE;
      return signal;
    },
    set 0(cleared) {},
  };
  return {
    pause,
    eventWaits,
    useSignal: (number) => void (signal = number),
    schedule() {
      if (CAN_PAUSE) pause().then(() => runNext().callPromising());
      else setTimeout(() => runNext()(), QUIET);
    },
    timeSlices(on) {
      due = performance.now() + SLICE;
      python.setInterruptBuffer(on ? timer : undefined);
    },
  };
}
