import { useState } from "react";

export default function Timer({ seconds }: { seconds: number }) {
  const [total, setTotal] = useState(seconds);
  return (
    <button
      type="button"
      className="btn btn-outline-primary"
      onClick={() => setTotal(total + 15)}
    >
      {total} seconds
    </button>
  );
}
