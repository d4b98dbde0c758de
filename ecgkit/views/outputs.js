// JupyterLab marks widgets as dead after a restart, but not after a shutdown or a crash.
export default {
  initialize({ model }) {
    const manager = model.widget_manager;
    const kernel = manager?.kernel;
    if (!kernel?.disposed) return;
    const end = () => {
      kernel.disposed.disconnect(end);
      kernel.statusChanged.disconnect(follow);
      manager.disconnect();
    };
    const follow = (_, status) => ["autorestarting", "dead"].includes(status) && end();
    kernel.disposed.connect(end);
    kernel.statusChanged.connect(follow);
  },
};
