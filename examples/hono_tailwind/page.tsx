/** @jsxImportSource hono/jsx */
// This file is no asset: Tailwind finds its classes in the project around them.
import { raw } from "hono/html";
import type { Darkroom } from "../../mod.ts";
import { STEPS, type Strip, TIMER } from "./strip.ts";

const ADVICE = [
  ["Expose", "Cover the sheet with a card, and uncover one band at a time."],
  ["Develop", "Give it the full time in the tray, however dark it looks."],
  ["Judge", "In white light, find the first band with detail in the sky."],
];

export function Page(
  { darkroom, strip }: {
    darkroom: Pick<Darkroom, "assetPath" | "tags">;
    strip: Strip;
  },
) {
  return (
    <html lang="en" class="bg-room scheme-dark">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>Test strip</title>
        <link rel="icon" href={darkroom.assetPath("lamp.svg")} />
        {raw(darkroom.tags("app.css"))}
      </head>
      <body class="min-h-dvh bg-glow text-paper antialiased">
        <div class="mx-auto max-w-6xl px-5 pb-12 sm:px-8">
          <header class="flex flex-col items-center pb-10 text-center">
            <img
              src={darkroom.assetPath("lamp.svg")}
              alt=""
              class="w-16 drop-shadow-lamp"
            />
            <h1 class="mt-4 font-display text-4xl tracking-tight sm:text-6xl">
              Find the <span class="text-safelight">exposure</span>
            </h1>
            <p class="mt-4 max-w-md text-balance text-silver">
              Five times on one sheet of paper. Pick the best band to centre the
              next strip on it.
            </p>
          </header>
          <main class="grid gap-8 lg:grid-cols-[1fr_18rem]">
            <Sheet strip={strip} picture={darkroom.assetPath("lake.svg")} />
            <Timer strip={strip} />
          </main>
          <ol class="mt-12 grid gap-6 sm:grid-cols-3 sm:gap-8">
            {ADVICE.map(([title, text], index) => (
              <li key={title} class="border-t border-paper/10 pt-4">
                <h2 class="font-display text-lg">
                  <span class="mr-3 font-mono text-sm text-safelight">
                    0{index + 1}
                  </span>
                  {title}
                </h2>
                <p class="mt-1 text-sm/6 text-silver">{text}</p>
              </li>
            ))}
          </ol>
        </div>
      </body>
    </html>
  );
}

function Sheet({ strip, picture }: { strip: Strip; picture: string }) {
  return (
    <figure class="relative rounded-sm bg-paper p-2.5 pb-0 shadow-2xl shadow-black sm:p-4 sm:pb-0">
      <img
        src={picture}
        alt="Mountains over a lake, in five bands from light to dark"
        class="mb-12 aspect-4/3 w-full object-cover sm:aspect-2/1"
      />
      <nav
        aria-label="Exposures"
        class="absolute inset-2.5 bottom-0 grid grid-cols-5 sm:inset-4 sm:bottom-0"
      >
        {strip.bands.map(({ offset, time, brightness }) => (
          <a
            key={offset}
            href={`?seconds=${time}&steps=${strip.steps}`}
            aria-current={offset === 0}
            style={`--exposure: ${brightness}`}
            class="group flex flex-col outline-safelight focus-visible:z-10 focus-visible:outline-2"
          >
            <span class="grow backdrop-brightness-(--exposure)" />
            <span class="grid h-12 place-items-center font-mono text-xs text-room sm:text-sm">
              <span class="rounded-full px-2 py-1 whitespace-nowrap transition-colors group-hover:bg-room/10 group-aria-[current=true]:bg-room group-aria-[current=true]:text-paper sm:px-3">
                {time}s
              </span>
            </span>
          </a>
        ))}
      </nav>
    </figure>
  );
}

function Timer({ strip }: { strip: Strip }) {
  return (
    <form class="flex flex-col justify-between gap-6 rounded-2xl bg-paper/4 p-6 ring-1 ring-paper/10">
      <label>
        <span class="text-sm text-silver">Middle band, in seconds</span>
        <input
          type="number"
          name="seconds"
          value={strip.seconds}
          min={TIMER.min}
          max={TIMER.max}
          step="0.1"
          required
          class="mt-2 w-full rounded-xl bg-black/60 px-4 text-center font-mono text-5xl/24 text-safelight outline-safelight text-shadow-lamp focus-visible:outline-2 lg:text-6xl/42 [&::-webkit-inner-spin-button]:appearance-none"
        />
      </label>
      <fieldset>
        <legend class="text-sm text-silver">Stops between bands</legend>
        <div class="mt-2 grid grid-cols-4 gap-1 rounded-xl bg-black/60 p-1">
          {Object.entries(STEPS).map(([steps, label]) => (
            <label
              key={steps}
              class="cursor-pointer rounded-lg py-2.5 text-center text-sm text-silver outline-safelight transition-colors hover:text-paper has-checked:bg-paper/15 has-checked:text-paper has-focus-visible:outline-2"
            >
              <input
                type="radio"
                name="steps"
                value={steps}
                checked={steps === strip.steps}
                class="sr-only"
              />
              {label}
            </label>
          ))}
        </div>
      </fieldset>
      <button
        type="submit"
        class="cursor-pointer rounded-xl bg-safelight py-3 font-semibold text-room outline-offset-2 outline-paper transition hover:brightness-110 focus-visible:outline-2"
      >
        Expose a strip
      </button>
    </form>
  );
}
