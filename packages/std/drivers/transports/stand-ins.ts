const own = fetch;

/** Each passes on less of what it was asked than the one before. */
const deaf: typeof fetch = (url, init) => own(url, { redirect: init?.redirect ?? "follow" });

let cached: string | undefined;

export const TRANSPORTS: Record<string, typeof fetch> = {
  forwards: (url, init) => own(url, init),
  deaf,
  caches: async (url, init) => {
    if (url === cached) return new Response("cached");
    const response = await deaf(url, init);
    if (response.ok && !response.url.includes("endless")) cached = url as string;
    return response;
  },
  follows: (url) => own(url),
};
