/* Simulated annealing for the total delivery time, as a program that `dfjsp compare` starts.

     c++ -O2 -std=c++17 -o annealing examples/annealing.cpp
     dfjsp compare table8 --objective delivery_time --run-limit 1 --runs 5 \
         --heuristic "cmd:./annealing {instance.tsv} {seed} {time_limit} {out.tsv}"

   It reads the table of operations, and knows nothing of set-ups, downtime or deadlines. */

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <iostream>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <vector>

using std::string, std::vector;

struct Option { string machine; size_t resource; double time; };
struct Route { string unit; double transport; vector<vector<Option>> operations; };
struct Order { string name; double release; vector<Route> routes; };
struct Shop { vector<Order> orders; size_t machines; };

// An order's k-th turn in `turns` is its k-th operation. Choices count modulo what there is.
struct Plan { vector<size_t> route, turns; vector<vector<size_t>> machine; };

vector<string> cells_of(const string& line) {
    vector<string> cells;
    std::istringstream stream(line);
    for (string cell; getline(stream, cell, '\t');) cells.push_back(cell);
    return cells;
}

Shop read_shop(const char* path) {
    std::ifstream file(path);
    string line;
    getline(file, line);
    const auto header = cells_of(line.substr(line.find("order")));
    std::map<std::pair<string, string>, size_t> resources;
    vector<Order> orders;
    while (getline(file, line) && !line.empty()) {
        std::map<string, string> row;
        const auto cells = cells_of(line);
        for (size_t n = 0; n < std::min(cells.size(), header.size()); ++n) row[header[n]] = cells[n];
        if (row["operation"].empty()) continue;
        auto number = [&](const char* name) { return row[name].empty() ? 0 : stod(row[name]); };
        if (orders.empty() || orders.back().name != row["order"])
            orders.push_back({row["order"], number("release"), {}});
        auto& routes = orders.back().routes;
        if (routes.empty() || routes.back().unit != row["unit"])
            routes.push_back({row["unit"], number("transport_time"), {}});
        routes.back().operations.resize(stoul(row["operation"]));
        const auto resource = resources.try_emplace({row["unit"], row["machine"]}, resources.size());
        routes.back().operations.back().push_back({row["machine"], resource.first->second, number("time")});
    }
    return {orders, resources.size()};
}

// The total delivery time. The rows, if they are wanted, come in the order of their priority.
double decode(const Shop& shop, const Plan& plan, std::ostream* rows = nullptr) {
    vector<double> ready, free(shop.machines);
    for (const auto& order : shop.orders) ready.push_back(order.release);
    vector<size_t> done(shop.orders.size());
    double total = 0;
    for (const size_t j : plan.turns) {
        const Route& route = shop.orders[j].routes[plan.route[j] % shop.orders[j].routes.size()];
        const size_t k = done[j]++;
        if (k >= route.operations.size()) continue;
        const Option& option = route.operations[k][plan.machine[j][k] % route.operations[k].size()];
        ready[j] = free[option.resource] = std::max(ready[j], free[option.resource]) + option.time;
        if (k + 1 == route.operations.size()) total += ready[j] + route.transport;
        if (rows)
            *rows << shop.orders[j].name << '\t' << k + 1 << '\t' << route.unit << '\t' << option.machine << '\n';
    }
    return total;
}

void save(const Shop& shop, const Plan& plan, const char* path) {
    std::ofstream file(path);
    file << "order\toperation\tunit\tmachine\n";
    decode(shop, plan, &file);
}

int main(int count, char** words) {
    if (count != 5) return std::cerr << "usage: annealing INSTANCE SEED SECONDS OUT\n", 2;
    const auto start = std::chrono::steady_clock::now();
    const Shop shop = read_shop(words[1]);
    std::mt19937 random(std::stoul(words[2]));
    const double limit = std::stod(words[3]);

    Plan plan;
    for (size_t j = 0; j < shop.orders.size(); ++j) {
        size_t longest = 0;
        for (const auto& route : shop.orders[j].routes) longest = std::max(longest, route.operations.size());
        plan.route.push_back(random());
        plan.machine.emplace_back(longest, random());
        plan.turns.insert(plan.turns.end(), longest, j);
    }
    Plan best = plan, next = plan;
    double value = decode(shop, plan), least = value, saved = INFINITY, last_save = 0;
    for (double spent = 0; spent < 1;) {
        next = plan;
        const size_t j = random() % shop.orders.size(), size = next.turns.size(), move = random() % 10;
        if (move == 0) next.route[j] = random();
        else if (move < 5) next.machine[j][random() % next.machine[j].size()] = random();
        else std::swap(next.turns[random() % size], next.turns[random() % size]);
        const double candidate = decode(shop, next);
        const double temperature = 0.2 * least / shop.orders.size() * std::pow(0.01, spent);
        if (candidate <= value + temperature * std::exponential_distribution<>()(random))
            std::swap(plan, next), value = candidate;
        if (value < least) best = plan, least = value;
        spent = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() / limit;
        // Each time that the file changes, dfjsp notes its value for the anytime pictures.
        if (least < saved && spent > 1.1 * last_save) save(shop, best, words[4]), saved = least, last_save = spent;
    }
    save(shop, best, words[4]);
}
