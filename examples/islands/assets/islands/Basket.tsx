import { useBasket } from "../basket.ts";
import lamp from "../lamp.svg";
import styles from "./Basket.module.css";

export default function Basket() {
  const total = Object.values(useBasket()).reduce((a, b) => a + b, 0);
  return (
    <output className={styles.basket}>
      <img src={lamp} alt="Total" width="28" height="28" />€{total}
    </output>
  );
}
