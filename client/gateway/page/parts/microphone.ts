export const RECORDING_SECONDS = 12;

const PROBLEMS: Partial<Record<string, string>> = {
  NotAllowedError: "the browser may not use the microphone: allow it in this site’s settings",
  NotFoundError: "this device has no microphone",
  NotReadableError: "the microphone cannot be opened: another program may be using it",
};

async function openMicrophone(): Promise<MediaStream> {
  if (!isSecureContext)
    throw new Error("browsers give the microphone only to pages on HTTPS or localhost");
  try {
    // These are made for speech, and take music for noise.
    return await navigator.mediaDevices.getUserMedia({
      audio: { echoCancellation: false, noiseSuppression: false, autoGainControl: false },
    });
  } catch (error) {
    const problem = error instanceof DOMException ? PROBLEMS[error.name] : undefined;
    throw problem ? new Error(problem) : error;
  }
}

/** Records until the time is up or `stop` is aborted. `onTick` gets the seconds so far. */
export async function record(stop: AbortSignal, onTick: (seconds: number) => void): Promise<Blob> {
  const stream = await openMicrophone();
  let timer: number | undefined;
  try {
    const recorder = new MediaRecorder(stream);
    const parts: Blob[] = [];
    recorder.ondataavailable = ({ data }): void => {
      parts.push(data);
    };
    recorder.start();
    const start = performance.now();
    timer = setInterval(() => {
      const seconds = (performance.now() - start) / 1000;
      if (stop.aborted || seconds >= RECORDING_SECONDS) recorder.stop();
      else onTick(seconds);
    }, 100);
    await new Promise((resolve) => {
      recorder.onstop = resolve;
    });
    return new Blob(parts);
  } finally {
    clearInterval(timer);
    for (const track of stream.getTracks()) track.stop();
  }
}
