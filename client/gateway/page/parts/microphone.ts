import { upload } from "../api";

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

const PART_MILLISECONDS = 200;

/**
 * Sends what the microphone hears until the server answers, the time is up or `stop` is aborted.
 * `onTick` gets the seconds so far. Returns the answer, and all that was recorded.
 */
export async function listen<Answer>(
  signal: AbortSignal,
  stop: AbortSignal,
  onTick: (seconds: number) => void,
): Promise<[Answer, Blob]> {
  const stream = await openMicrophone();
  try {
    const recorder = new MediaRecorder(stream);
    const parts: Blob[] = [];
    recorder.ondataavailable = ({ data }): void => {
      parts.push(data);
    };
    const stopped = new Promise((resolve) => {
      recorder.onstop = resolve;
    });
    recorder.start(PART_MILLISECONDS);
    const start = performance.now();
    let reply: { listening: string | null; answer: Answer | null } = {
      listening: "",
      answer: null,
    };
    for (let sent = 0; !reply.answer; ) {
      await new Promise((resolve) => setTimeout(resolve, PART_MILLISECONDS / 2));
      signal.throwIfAborted();
      const seconds = (performance.now() - start) / 1000;
      const last = stop.aborted || seconds >= RECORDING_SECONDS;
      if (last) {
        recorder.stop();
        await stopped;
      } else {
        onTick(seconds);
        if (sent === parts.length) continue;
      }
      const file = new Blob(parts.slice(sent));
      sent = parts.length;
      reply = await upload(
        "/v1/identify/live",
        { listening: reply.listening ?? "", last: String(last) },
        { file, signal, onProgress: () => undefined },
      );
    }
    return [reply.answer, new Blob(parts)];
  } finally {
    for (const track of stream.getTracks()) track.stop();
  }
}
