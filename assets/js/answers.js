// Released versions kept a student's answers under one key for the whole host. They are only read
// here, since another site may still need them. dashboard/lessons/answers.py is the other half.

import {send} from "./exchange.js";
import {ifAllowed} from "./storage.js";

const RELEASED_KEY = "cwdlab.answers";

const text = ifAllowed(() => localStorage.getItem(RELEASED_KEY));
if (text) send({act: "released_answers", with: [text], unasked: true});
