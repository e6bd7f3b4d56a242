// What the crew may enter, each as a short run of questions that ends in one command.

import { present, send } from "./link.js";
import * as sheet from "./sheet.js";
import { say } from "./text.js";

async function catchCommand(snapshot, kind) {
  const { question, places, why_not: whyNot } = snapshot[kind];
  if (whyNot) return sheet.tell(whyNot).then(() => null);
  const place = places.length > 1 ? await sheet.pick(question, places) : places[0];
  return { ...place.command, [place.mass_key]: await sheet.massT(place, snapshot.box_kg / 1000) };
}

async function undoCommand({ undo }) {
  if (!undo) return sheet.tell(say("nothing_to_undo")).then(() => null);
  await sheet.confirm(undo.question);
  return undo.command;
}

// Null if it was taken and saved.
function trouble(answer) {
  if (answer?.status === 200) return answer.body.refused ?? (answer.body.saved ? null : say("not_saved"));
  if (answer?.status === 429) return say("too_many_commands");
  const wasNotPassedOn = !answer || (answer.status >= 400 && answer.status < 500 && !answer.wasRepeated);
  return say(wasNotPassedOn ? "unfinished" : "unconfirmed");
}

function sent(command) {
  sheet.show(say("sending"));
  return send(command);
}

// Gives the words that are to stay on the page, and whether they tell of trouble; or null.
export async function enter(kind) {
  const snapshot = present();
  if (!snapshot || sheet.isOpen() || !sheet.hasSettled()) return null;
  try {
    const command = await (kind === "undo" ? undoCommand(snapshot) : catchCommand(snapshot, kind));
    if (!command) return null;
    let answer = await sent(command);
    if (answer?.body?.query) {
      await sheet.confirm(say("query", { doubt: answer.body.refused }));
      answer = await sent({ ...command, sure: true });
    }
    const text = trouble(answer), after = present();
    if (text) return { text, isTrouble: true };
    const isShown = kind !== "undo" && after?.undo && after.undo.command.number !== snapshot.undo?.command.number;
    return { text: isShown ? say("entered", { entry: after.last_entry }) : say("done") };
  } catch (error) {
    if (!(error instanceof sheet.Closed)) throw error;
    return error.message ? { text: say(error.message), isTrouble: true } : null;
  } finally {
    sheet.close();
  }
}

export async function silence() {
  const answer = await send({ do: "silence" });
  return answer?.status === 200 && !answer.body.refused ? null : { text: say("not_silenced"), isTrouble: true };
}
