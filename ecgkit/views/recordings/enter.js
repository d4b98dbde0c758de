// Enter in a box presses its row's main button. The kernel cannot do this by itself, since it hears
// of the key before it hears what was typed.
export default {
  render({ el }) {
    const released = ({ key, target }) => {
      const row = target.closest?.(".ecg-enter")?.parentElement;
      if (key === "Enter" && row?.contains(el)) row.querySelector(".mod-primary").click();
    };
    window.addEventListener("keyup", released, true);
    return () => window.removeEventListener("keyup", released, true);
  },
};
