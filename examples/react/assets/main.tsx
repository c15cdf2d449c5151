import { lazy, Suspense, useSyncExternalStore } from "react";
import { createRoot } from "react-dom/client";

const Timer = lazy(() => import("./timer.tsx"));

function onNavigation(listener: () => void): () => void {
  addEventListener("hashchange", listener);
  return () => removeEventListener("hashchange", listener);
}

function App() {
  const route = useSyncExternalStore(onNavigation, () => location.hash);
  return (
    <main className="container py-5">
      <h1>Developing a print</h1>
      {route === "#timer"
        ? (
          <Suspense>
            <Timer seconds={60} />
          </Suspense>
        )
        : <a className="btn btn-primary" href="#timer">Open the timer</a>}
    </main>
  );
}

createRoot(document.getElementById("root")!).render(<App />);
