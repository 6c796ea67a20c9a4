// A member on jspurefix. Usage: node member.js COMP_ID PORT STORE_FOLDER
// Reads "buy CLORDID ISIN QUANTITY PRICE" and "test TESTREQID", and logs out at the end of its input.
// Prints "logon", then "in MESSAGE" for what the engine accepted and "out MESSAGE" for what it sent.
require('reflect-metadata')
const readline = require('node:readline')
const { AsciiSession, EmptyLogFactory, MsgType, SessionLauncher } = require('jspurefix')

const [compId, port, directory] = process.argv.slice(2)
const print = line => console.log(line.replaceAll('\x01', '|'))

class Member extends AsciiSession {
  // The engine's validation is off by default.
  checkMsgIntegrity = true

  onLogon () { return true }
  onStopped () {}
  onDecoded (type, text) { this.lastDecoded = text }
  onEncoded (type, text) { print(`out ${text}`) }
  onApplicationMsg () { print(`in ${this.lastDecoded}`) }

  onSessionMsg (type, view) {
    print(`in ${this.lastDecoded}`)
    super.onSessionMsg(type, view)
  }

  onReady () {
    print('logon')
    readline.createInterface({ input: process.stdin })
      .on('line', line => this.obey(...line.split(' ')))
      .on('close', () => this.done())
  }

  obey (command, id, isin, quantity, price) {
    if (command === 'test') return this.send(MsgType.TestRequest, { TestReqID: id })
    this.send(MsgType.NewOrderSingle, {
      ClOrdID: id,
      Instrument: { Symbol: isin, SecurityID: isin, SecurityIDSource: '4' },
      Side: '1',
      TransactTime: new Date(),
      OrderQtyData: { OrderQty: Number(quantity) },
      OrdType: '2',
      Price: Number(price)
    })
  }
}

class Launcher extends SessionLauncher {
  makeFactory () { return { makeSession: config => new Member(config) } }
}

new Launcher({
  application: {
    type: 'initiator',
    name: 'member',
    protocol: 'ascii',
    dictionary: 'qf44',
    tcp: { host: '127.0.0.1', port: Number(port) },
  },
  store: { type: 'file', directory },
  BeginString: 'FIX.4.4',
  SenderCompId: compId,
  TargetCompID: 'HIMTF',
  HeartBtInt: 30,
  ResetSeqNumFlag: false
}, null, new EmptyLogFactory()).run()
