// A member on QuickFIX C++. Usage: member SETTINGS_FILE
// Reads "buy CLORDID ISIN QUANTITY PRICE" and "test TESTREQID", and logs out at the end of its input.
// Prints "logon", then "in MESSAGE" for what the engine accepted and "out MESSAGE" for what it sent.
#include <algorithm>
#include <iostream>
#include <mutex>

#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SocketInitiator.h>
#include <quickfix/fix44/NewOrderSingle.h>
#include <quickfix/fix44/TestRequest.h>

class Member : public FIX::Application {
  void onCreate(const FIX::SessionID&) override {}
  void onLogon(const FIX::SessionID&) override { print("logon"); }
  void onLogout(const FIX::SessionID&) override {}
  void toAdmin(FIX::Message& message, const FIX::SessionID&) override { print("out " + message.toString()); }
  void toApp(FIX::Message& message, const FIX::SessionID&) noexcept override { print("out " + message.toString()); }
  void fromAdmin(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    print("in " + message.toString());
  }
  void fromApp(const FIX::Message& message, const FIX::SessionID&) noexcept override {
    print("in " + message.toString());
  }

  // Both the engine's thread and the main one print.
  void print(std::string line) {
    std::replace(line.begin(), line.end(), '\001', '|');
    std::lock_guard<std::mutex> lock(output_);
    std::cout << line << std::endl;
  }

  std::mutex output_;
};

static FIX44::NewOrderSingle readBuy(const std::string& id) {
  std::string isin;
  double quantity, price;
  std::cin >> isin >> quantity >> price;
  FIX44::NewOrderSingle order{
    FIX::ClOrdID(id), FIX::Side(FIX::Side_BUY), FIX::TransactTime(), FIX::OrdType(FIX::OrdType_LIMIT)};
  order.set(FIX::Symbol(isin));
  order.set(FIX::SecurityID(isin));
  order.set(FIX::SecurityIDSource(FIX::SecurityIDSource_ISIN_NUMBER));
  order.set(FIX::OrderQty(quantity));
  order.set(FIX::Price(price));
  return order;
}

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "Usage: member SETTINGS_FILE\n";
    return 2;
  }

  FIX::SessionSettings settings(argv[1]);
  FIX::FileStoreFactory store(settings);
  Member member;
  FIX::SocketInitiator initiator(member, store, settings);
  const FIX::SessionID session = *settings.getSessions().begin();
  initiator.start();
  for (std::string command, id; std::cin >> command >> id;) {
    FIX::Message message = command == "buy" ? FIX::Message(readBuy(id)) : FIX44::TestRequest(FIX::TestReqID(id));
    FIX::Session::sendToTarget(message, session);
  }
  initiator.stop();
}
