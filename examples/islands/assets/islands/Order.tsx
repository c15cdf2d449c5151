import { toggle, useBasket } from "../basket.ts";
import styles from "./Order.module.css";

export default function Order(props: { title: string; price: number }) {
  const { title, price } = props;
  const isOrdered = title in useBasket();
  return (
    <button
      type="button"
      className={styles.order}
      aria-pressed={isOrdered}
      onClick={() => toggle(title, price)}
    >
      {isOrdered ? "Ordered" : `Order for €${price}`}
    </button>
  );
}
