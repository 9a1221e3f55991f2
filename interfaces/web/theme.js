// Not a module: it must run before the first paint, or a white flash would spoil the operator's night vision.
{
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;

  const apply = () => {
    root.dataset.theme = localStorage.getItem("vaarweg.theme") ?? (system.matches ? "night" : "day");
    document.getElementById("night")?.setAttribute("aria-pressed", root.dataset.theme === "night");
    dispatchEvent(new Event("themechange"));
  };

  apply();
  system.addEventListener("change", apply);
  addEventListener("DOMContentLoaded", () => {
    apply();
    document.getElementById("night").addEventListener("click", () => {
      localStorage.setItem("vaarweg.theme", root.dataset.theme === "night" ? "day" : "night");
      apply();
    });
  });
}
