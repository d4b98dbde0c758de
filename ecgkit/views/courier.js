// Hands each update of a parcel to its widget, as if it had come by itself.
export default {
  async initialize({ model }) {
    const manager = model.widget_manager;

    async function deliver(parcel) {
      const targets = await Promise.allSettled(parcel.map(({ id }) => manager.get_model(id)));
      parcel.forEach(({ data, buffers }, place) => {
        // A widget writes into the message that it gets, and a stocked parcel is used again.
        targets[place].value?._handle_comm_msg({
          content: { data: structuredClone(data) },
          buffers,
        });
      });
    }

    let slider = null;
    let stock = [];
    const follow = () => deliver(stock[slider.get("index")]);

    model.on("msg:custom", async ({ parcels, slider_id: sliderId, index }, buffers) => {
      for (const update of parcels.flat()) update.buffers = buffers.splice(0, update.count);
      if (!sliderId) return deliver(parcels[0]);
      stock = parcels;
      if (!slider) (slider = await manager.get_model(sliderId)).on("change:index", follow);
      if (slider.get("index") !== index) await follow();
    });
    const own = await manager?.get_model(model.get("own_id")).catch(() => null);
    model.set("works", typeof own?._handle_comm_msg === "function");
    model.save_changes();
    model.send("ready");
  },
};
